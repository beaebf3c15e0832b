// The probability of one visit's value given the subject's latent course, for each kind of scale.
import { logLogisticCdf, logNormalCdf } from '../../numeric/log-cdf';
import { LOG_TWO_PI } from '../../numeric/special';
import type { Series } from './problem';
import { cutsOf, type Scale } from './scale';
import { VARIANCE_FLOOR, type MeasurePositions } from './structure';
import type { Transform } from './transform';

/** What `Response.at` writes: ln p, its two derivatives by η, and those by up to three quantities of its own. */
export const [LOG, SLOPE, BEND, FIRST, SECOND, THIRD, CELLS] = [0, 1, 2, 3, 4, 5, 6];

export interface Response {
  set(row: Float64Array): void;
  /** The part of ln p that η does not enter, which `at` leaves out. */
  constant(visit: number): number;
  at(visit: number, eta: number, cells: Float64Array, start: number): void;
  /** Adds the constant's score, and that which comes through the quantities, whose derivatives are in `by`. */
  addScore(visit: number, by: Float64Array, start: number, score: Float64Array): void;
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

  addScore(visit: number, by: Float64Array, start: number, score: Float64Array): void {
    const own = this.transform.sides[visit] === 0 ? 1 : 0;
    this.transform.addScore(visit, by[start + FIRST], score);
    score[this.positions.logResidual] += (by[start + SECOND] - own) * this.rate;
  }
}

export class BinaryResponse implements Response {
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

/** The chance of a standard normal value between two cuts. They were scaled by `inverse`, as the derivatives are. */
function between(
  low: number,
  high: number,
  inverse: number,
  cells: Float64Array,
  start: number,
): void {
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
  const byLogDeviation = -low * byLow - high * byHigh;
  cells[start + LOG] = log;
  cells[start + SLOPE] = slope * inverse;
  cells[start + BEND] = (byLogDeviation - slope * slope) * inverse * inverse;
  cells[start + FIRST] = byLow * inverse;
  cells[start + SECOND] = byHigh * inverse;
  cells[start + THIRD] = byLogDeviation;
}

/** A score with limits stands for all that rounds to it. Its quantities are H at the two edges, and ln σ. */
export class RoundedResponse implements Response {
  private inverse = NaN;
  private rate = NaN;

  constructor(
    private readonly lower: Transform,
    private readonly upper: Transform,
    private readonly positions: MeasurePositions,
  ) {}

  set(row: Float64Array): void {
    const variance = VARIANCE_FLOOR + Math.exp(2 * row[this.positions.logResidual]);
    this.inverse = 1 / Math.sqrt(variance);
    this.rate = 1 - VARIANCE_FLOOR / variance;
  }

  constant(): number {
    return 0;
  }

  at(visit: number, eta: number, cells: Float64Array, start: number): void {
    const { lower, upper, inverse } = this;
    const side = lower.sides[visit];
    const low = side < 0 ? -FAR : Math.max((lower.value(visit) - eta) * inverse, -FAR);
    const high = side > 0 ? FAR : (upper.value(visit) - eta) * inverse;
    between(low, high, inverse, cells, start);
  }

  addScore(visit: number, by: Float64Array, start: number, score: Float64Array): void {
    this.lower.addScore(visit, by[start + FIRST], score);
    this.upper.addScore(visit, by[start + SECOND], score);
    score[this.positions.logResidual] += by[start + THIRD] * this.rate;
  }
}

const knownLevels = new WeakMap<Series, Uint8Array>();

/** Its quantities are the cuts below and above the value. */
export class OrderedResponse implements Response {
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
    between(low, high, 1, cells, start);
  }

  addScore(visit: number, by: Float64Array, start: number, score: Float64Array): void {
    const byLow = by[start + FIRST];
    const byHigh = by[start + SECOND];
    const { roots } = this;
    const level = this.levels[visit];
    for (let gap = Math.min(level, roots.length) - 1; gap >= 0; gap--)
      score[this.positions.shape + gap] +=
        2 * roots[gap] * (gap < level - 1 ? byLow + byHigh : byHigh);
  }
}
