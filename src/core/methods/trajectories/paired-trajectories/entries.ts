// The expected log-likelihood of one subject's entries when its scores are normal.
import { zeros, type Matrix } from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import { LOG_TWO_PI } from '@core/numeric/special';
import type { Cluster } from './mixture';
import type { DiaryData } from './problem';

/** A normal distribution for a subject's scores. With a covariance of zero, it is a single draw. */
export interface Scores {
  mean: Float64Array;
  covariance: Matrix;
}

export const pointScores = (size: number): Scores => ({
  mean: new Float64Array(size),
  covariance: zeros(size, size),
});

const LARGEST_PREDICTOR = 30;
const LARGEST_PRODUCT = 1e180;
const clamp = (value: number): number =>
  Math.max(-LARGEST_PREDICTOR, Math.min(LARGEST_PREDICTOR, value));

/** One period of one cluster. `evaluate` leaves its results for each entry in the public arrays. */
export class Entries {
  /** cells × (1 + rank): the mean and the components at each time. */
  readonly functions: Matrix;
  readonly rank: number;
  readonly first: number;
  /** The mean and variance of each entry's linear predictor. */
  readonly predictors: Float64Array;
  readonly variances: Float64Array;
  /** The derivative of the expectation by that mean, and −2 times that by the variance. */
  readonly slopes: Float64Array;
  readonly curvatures: Float64Array;
  from = 0;
  count = 0;
  private readonly logNoise: number;

  constructor(
    private readonly problem: DiaryData,
    cluster: Cluster,
    readonly period: number,
  ) {
    const { offsets, basis } = problem.diaries[period];
    const { curves, rank, first, logNoise } = cluster.periods[period];
    this.functions = multiplyByTransposed(basis, curves);
    this.rank = rank;
    this.first = first;
    this.logNoise = logNoise[0];
    const longest = offsets.reduce(
      (most, end, at) => Math.max(most, end - (offsets[at - 1] ?? 0)),
      0,
    );
    this.predictors = new Float64Array(longest);
    this.variances = new Float64Array(longest);
    this.slopes = new Float64Array(longest);
    this.curvatures = new Float64Array(longest);
  }

  /** Without the counts' log factorials, which no parameter affects. */
  evaluate(subject: number, scores: Scores): number {
    const { offsets, values } = this.problem.diaries[this.period];
    this.from = offsets[subject];
    this.count = offsets[subject + 1] - this.from;
    this.project(scores);
    if (this.problem.type === 'binary') return this.binary(values);
    return this.problem.type === 'count' ? this.poisson(values) : this.normal(values);
  }

  private project({ mean, covariance }: Scores): void {
    const { rank, first, from, count, predictors, variances } = this;
    const { cells } = this.problem.diaries[this.period];
    const functions = this.functions.values;
    const { rows: size, values: spread } = covariance;
    for (let step = 0; step < count; step++) {
      const at = cells[from + step] * (rank + 1) + 1;
      let predictor = this.problem.offset + functions[at - 1];
      let variance = 0;
      for (let row = 0; row < rank; row++) {
        const own = (first + row) * size + first;
        let across = spread[own + row] * functions[at + row];
        for (let column = 0; column < row; column++)
          across += 2 * spread[own + column] * functions[at + column];
        predictor += functions[at + row] * mean[first + row];
        variance += functions[at + row] * across;
      }
      predictors[step] = predictor;
      variances[step] = variance;
    }
  }

  /** Three-point Gauss–Hermite quadrature, with one logarithm for many entries. */
  private binary(values: Float64Array): number {
    const { from, count, predictors, variances, slopes, curvatures } = this;
    let total = 0;
    let product = 1;
    for (let step = 0; step < count; step++) {
      const predictor = clamp(predictors[step]);
      const odds = Math.exp(predictor);
      const reach = Math.min(LARGEST_PREDICTOR, Math.sqrt(3 * variances[step]));
      const isSpread = reach > 1e-4;
      const stretch = isSpread ? Math.exp(reach) : 1;
      const middle = 1 + odds;
      const upper = 1 + odds * stretch;
      const lower = 1 + odds / stretch;
      const noUpper = 1 / upper;
      const noLower = 1 / lower;
      slopes[step] = values[from + step] - 1 + (4 / middle + noUpper + noLower) / 6;
      curvatures[step] = isSpread ? (noLower - noUpper) / (2 * reach) : odds / (middle * middle);
      total += values[from + step] * predictor;
      product *= middle * middle * middle * middle * upper * lower;
      if (product > LARGEST_PRODUCT) {
        total -= Math.log(product) / 6;
        product = 1;
      }
    }
    return total - Math.log(product) / 6;
  }

  private poisson(values: Float64Array): number {
    const { from, count, predictors, variances, slopes, curvatures } = this;
    let total = 0;
    for (let step = 0; step < count; step++) {
      const mean = Math.exp(
        Math.min(10 * LARGEST_PREDICTOR, predictors[step] + variances[step] / 2),
      );
      slopes[step] = values[from + step] - mean;
      curvatures[step] = mean;
      total += values[from + step] * predictors[step] - mean;
    }
    return total;
  }

  private normal(values: Float64Array): number {
    const { from, count, predictors, variances, slopes, curvatures } = this;
    const precision = Math.exp(-this.logNoise);
    let squares = 0;
    for (let step = 0; step < count; step++) {
      const residual = values[from + step] - predictors[step];
      slopes[step] = residual * precision;
      curvatures[step] = precision;
      squares += residual * residual + variances[step];
    }
    return -(squares * precision + count * (this.logNoise + LOG_TWO_PI)) / 2;
  }
}
