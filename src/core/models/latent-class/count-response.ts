import { digamma, logGamma } from '../../numeric/special';
import type { Series } from './problem';
import { BEND, FIRST, LOG, SECOND, SLOPE, type Response } from './responses';
import { dispersionOf, inflationOf, type Scale } from './scale';
import type { MeasurePositions } from './structure';

/** Counts below this have their constants in a table. */
const TABLED = 64;
/** Beyond this log mean, a wild step would overflow. */
const HIGHEST_LOG_MEAN = 200;

/** Its quantities are the dispersion α and the root of the odds of an excess zero. */
export class CountResponse implements Response {
  /** 0 for Poisson counts. */
  private dispersion = 0.0;
  private dispersionRoot = NaN;
  private inflationRoot = 0.0;
  private logKept = NaN;
  /** Per count y: Σ ln(1 + αj) over j < y, less ln y!; and its derivative by α. */
  private readonly constants = new Float64Array(TABLED);
  private readonly changes = new Float64Array(TABLED);

  constructor(
    private readonly scale: Extract<Scale, { family: 'count' }>,
    private readonly series: Series,
    private readonly positions: MeasurePositions,
  ) {}

  set(row: Float64Array): void {
    const { scale, positions, constants, changes } = this;
    this.dispersionRoot = scale.overdispersed ? row[positions.shape] : 0;
    this.inflationRoot = scale.zeroInflated ? row[positions.end - 1] : 0;
    this.logKept = Math.log1p(-inflationOf(this.inflationRoot));
    const dispersion = (this.dispersion = scale.overdispersed
      ? dispersionOf(this.dispersionRoot)
      : 0);
    for (let below = 0; below < TABLED - 1; below++) {
      constants[below + 1] = constants[below] + Math.log((1 + dispersion * below) / (below + 1));
      changes[below + 1] = changes[below] + below / (1 + dispersion * below);
    }
  }

  constant(visit: number): number {
    const count = this.series.values[visit];
    if (count < TABLED) return this.logKept + this.constants[count | 0];
    const size = 1 / this.dispersion;
    const rising =
      this.dispersion > 0 ? logGamma(count + size) - logGamma(size) - count * Math.log(size) : 0;
    return this.logKept + rising - logGamma(count + 1);
  }

  at(visit: number, eta: number, cells: Float64Array, start: number): void {
    const { dispersion, inflationRoot: root } = this;
    const { values, logExposures } = this.series;
    const count = values[visit];
    const logMean = Math.min(logExposures ? eta + logExposures[visit] : eta, HIGHEST_LOG_MEAN);
    const mean = Math.exp(logMean);
    let log = count * logMean - mean;
    let slope = count - mean;
    let bend = -mean;
    let byDispersion = 0;
    let byRoot = 0;
    if (dispersion > 0) {
      const shrink = 1 / (1 + dispersion * mean);
      const logSpread = Math.log1p(dispersion * mean);
      const weight = count + 1 / dispersion;
      log = count * logMean - weight * logSpread;
      slope *= shrink;
      bend *= (1 + dispersion * count) * shrink * shrink;
      byDispersion = logSpread / (dispersion * dispersion) - weight * mean * shrink;
    }
    if (count === 0 && root !== 0) {
      const own = Math.exp(log);
      const total = own + root * root;
      const share = own / total;
      log = Math.log(total);
      bend = share * (bend + (1 - share) * slope * slope);
      slope *= share;
      byDispersion *= share;
      byRoot = (2 * root) / total;
    }
    cells[start + LOG] = log;
    cells[start + SLOPE] = slope;
    cells[start + BEND] = bend;
    cells[start + FIRST] = byDispersion;
    cells[start + SECOND] = byRoot;
  }

  addScore(visit: number, by: Float64Array, start: number, score: Float64Array): void {
    const { scale, positions, inflationRoot: root } = this;
    if (scale.zeroInflated)
      score[positions.end - 1] += by[start + SECOND] - (2 * root) / (1 + root * root);
    if (!scale.overdispersed) return;
    const count = this.series.values[visit];
    const size = 1 / this.dispersion;
    const change =
      count < TABLED
        ? this.changes[count | 0]
        : size * (count - size * (digamma(count + size) - digamma(size)));
    score[positions.shape] += 2 * this.dispersionRoot * (by[start + FIRST] + change);
  }
}
