// The probability of one visit's value given the subject's latent course, for each kind of scale.
import { logLogisticCdf, logNormalCdf } from '../../numeric/log-cdf';
import { LOG_TWO_PI, digamma, logGamma } from '../../numeric/special';
import type { Series } from './problem';
import { cutsOf, dispersionOf, inflationOf, type Scale } from './scale';
import { VARIANCE_FLOOR, type MeasurePositions } from './structure';
import type { Transform } from './transform';

/** What `Response.at` writes: ln p, its two derivatives by η, and those by two quantities of its own. */
export const [LOG, SLOPE, BEND, FIRST, SECOND, CELLS] = [0, 1, 2, 3, 4, 5];

export interface Response {
  set(row: Float64Array): void;
  /** The part of ln p that η does not enter, which `at` leaves out. */
  constant(visit: number): number;
  at(visit: number, eta: number, cells: Float64Array, start: number): void;
  /** Adds the constant's score, and that which comes through the two quantities. */
  addScore(visit: number, first: number, second: number, score: Float64Array): void;
}

/** Its quantities are H(y) and ln σ. */
export class CensoredResponse implements Response {
  private logDeviation = NaN;
  private inverse = NaN;
  /** The derivative of ln σ by its parameter, which the variance's floor keeps below 1. */
  private rate = NaN;

  constructor(
    private readonly transform: Transform,
    private readonly positions: MeasurePositions,
  ) {}

  set(row: Float64Array): void {
    const variance = VARIANCE_FLOOR + Math.exp(2 * row[this.positions.logResidual]);
    this.logDeviation = 0.5 * Math.log(variance);
    this.inverse = 1 / Math.sqrt(variance);
    this.rate = 1 - VARIANCE_FLOOR / variance;
  }

  constant(visit: number): number {
    const { transform } = this;
    if (transform.sides[visit] !== 0) return 0;
    return transform.logSlope(visit) - this.logDeviation - LOG_TWO_PI / 2;
  }

  at(visit: number, eta: number, cells: Float64Array, start: number): void {
    const { transform, inverse } = this;
    const side = transform.sides[visit];
    const z = (eta - transform.value(visit)) * inverse;
    let slope = -z;
    if (side === 0) {
      cells[start + LOG] = -0.5 * z * z;
      cells[start + BEND] = -inverse * inverse;
    } else {
      logNormalCdf.at(side * z);
      slope = side * logNormalCdf.slope;
      cells[start + LOG] = logNormalCdf.value;
      cells[start + BEND] = -slope * (z + slope) * inverse * inverse;
    }
    cells[start + SLOPE] = slope * inverse;
    cells[start + FIRST] = -slope * inverse;
    cells[start + SECOND] = -slope * z;
  }

  addScore(visit: number, byValue: number, byLogDeviation: number, score: Float64Array): void {
    const own = this.transform.sides[visit] === 0 ? 1 : 0;
    this.transform.addScore(visit, byValue, score);
    score[this.positions.logResidual] += (byLogDeviation - own) * this.rate;
  }
}

class BinaryResponse implements Response {
  constructor(
    private readonly values: Float64Array,
    private readonly yes: number,
  ) {}

  set(): void {}

  constant(): number {
    return 0;
  }

  at(visit: number, eta: number, cells: Float64Array, start: number): void {
    const side = this.values[visit] === this.yes ? 1 : -1;
    logLogisticCdf.at(side * eta);
    const { value, slope } = logLogisticCdf;
    cells[start + LOG] = value;
    cells[start + SLOPE] = side * slope;
    cells[start + BEND] = -slope * (1 - slope);
  }

  addScore(): void {}
}

/** Stands for an infinite cut; it is finite so that 0 · cut is 0. */
const FAR = 1e6;
const knownLevels = new WeakMap<Series, Uint8Array>();

/** Its quantities are the cuts below and above the value. */
class OrderedResponse implements Response {
  private readonly levels: Uint8Array;
  private readonly roots: Float64Array;
  private readonly cuts: Float64Array;

  constructor(
    private readonly scale: Extract<Scale, { family: 'ordered' }>,
    series: Series,
    private readonly positions: MeasurePositions,
  ) {
    this.levels =
      knownLevels.get(series) ??
      Uint8Array.from(series.values, (value) => scale.levels.indexOf(value));
    knownLevels.set(series, this.levels);
    this.roots = new Float64Array(positions.end - positions.shape);
    this.cuts = new Float64Array(scale.levels.length + 1);
  }

  set(row: Float64Array): void {
    this.roots.set(row.subarray(this.positions.shape, this.positions.end));
    this.cuts.set([-FAR, ...cutsOf(this.scale, this.roots), FAR]);
  }

  constant(): number {
    return 0;
  }

  at(visit: number, eta: number, cells: Float64Array, start: number): void {
    const level = this.levels[visit];
    const low = this.cuts[level] - eta;
    const high = this.cuts[level + 1] - eta;
    // Φ(high) − Φ(low) keeps its digits in the lower tail, so the upper is mirrored.
    const isMirrored = low + high > 0;
    logNormalCdf.at(isMirrored ? -low : high);
    let log = logNormalCdf.value;
    let near = logNormalCdf.slope;
    let far = 0;
    if (high - low < FAR / 2) {
      logNormalCdf.at(isMirrored ? -high : low);
      const ratio = Math.exp(logNormalCdf.value - log);
      log += Math.log(1 - ratio);
      near /= 1 - ratio;
      far = (logNormalCdf.slope * ratio) / (1 - ratio);
    }
    const byLow = -(isMirrored ? near : far);
    const byHigh = isMirrored ? far : near;
    const slope = -byLow - byHigh;
    cells[start + LOG] = log;
    cells[start + SLOPE] = slope;
    cells[start + BEND] = -low * byLow - high * byHigh - slope * slope;
    cells[start + FIRST] = byLow;
    cells[start + SECOND] = byHigh;
  }

  addScore(visit: number, byLow: number, byHigh: number, score: Float64Array): void {
    const { roots } = this;
    const level = this.levels[visit];
    for (let gap = Math.min(level, roots.length) - 1; gap >= 0; gap--)
      score[this.positions.shape + gap] +=
        2 * roots[gap] * (gap < level - 1 ? byLow + byHigh : byHigh);
  }
}

/** Counts below this have their constants in a table. */
const TABLED = 64;
/** Beyond this log mean, a wild step would overflow. */
const HIGHEST_LOG_MEAN = 200;

/** Its quantities are the dispersion α and the root of the odds of an excess zero. */
class CountResponse implements Response {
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

  addScore(visit: number, byDispersion: number, byRoot: number, score: Float64Array): void {
    const { scale, positions, inflationRoot: root } = this;
    if (scale.zeroInflated) score[positions.end - 1] += byRoot - (2 * root) / (1 + root * root);
    if (!scale.overdispersed) return;
    const count = this.series.values[visit];
    const size = 1 / this.dispersion;
    const change =
      count < TABLED
        ? this.changes[count | 0]
        : size * (count - size * (digamma(count + size) - digamma(size)));
    score[positions.shape] += 2 * this.dispersionRoot * (byDispersion + change);
  }
}

export function discreteResponse(
  scale: Exclude<Scale, { family: 'normal' }>,
  series: Series,
  positions: MeasurePositions,
): Response {
  if (scale.family === 'binary') return new BinaryResponse(series.values, scale.levels[1]);
  if (scale.family === 'ordered') return new OrderedResponse(scale, series, positions);
  return new CountResponse(scale, series, positions);
}
