// The families of normal densities that can code a cluster.
import { normalParameters, traceOf } from '@core/models/weighted-mixture';
import {
  choleskyInverse,
  factorOf,
  logDeterminant,
  solveLowerInPlace,
} from '@core/numeric/cholesky';
import { columnOf, diagonalMatrix, type Matrix } from '@core/numeric/matrix';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, indices, variance } from '@core/numeric/vector';

/** `floor` is added to the variances. A fixed scale is a fixed covariance that is diagonal. */
export type Family =
  { kind: 'elliptical' | 'round'; floor: Float64Array } | { kind: 'fixed'; covariance: Matrix };

export interface Entropy {
  value: number;
  /** After weight · offset · offsetᵀ is added to the covariance. It may overwrite `offset`. */
  after(offset: Float64Array, weight: number): number;
}

const SMALLEST_VARIANCE_SHARE = 1e-10;

/** The variance of rounding to each dimension's finest step: ties cannot mean less than that. */
export function varianceFloor(points: Matrix): Float64Array {
  return Float64Array.from(indices(points.columns), (column) => {
    const sorted = columnOf(points, column).sort();
    let step = sorted[sorted.length - 1] - sorted[0];
    for (let at = 1; at < sorted.length; at++) {
      if (sorted[at] > sorted[at - 1]) step = Math.min(step, sorted[at] - sorted[at - 1]);
    }
    return Math.max(step ** 2 / 12, SMALLEST_VARIANCE_SHARE * variance(sorted));
  });
}

/** The covariance of the family's best density for a cluster with this covariance. */
export function codingCovariance(family: Family, covariance: Matrix): Matrix {
  if (family.kind === 'fixed') return family.covariance;
  const size = covariance.rows;
  const floored = { ...covariance, values: covariance.values.slice() };
  for (let at = 0; at < size; at++) floored.values[at * (size + 1)] += family.floor[at];
  if (family.kind === 'elliptical') return floored;
  return diagonalMatrix(new Float64Array(size).fill(traceOf(floored) / size));
}

function squaredMahalanobis(factor: Matrix, offset: Float64Array): number {
  solveLowerInPlace(factor, offset);
  return dot(offset, offset);
}

/** The cross-entropy of a cluster with this covariance under the family's best density. */
export function entropyOf(family: Family, covariance: Matrix): Entropy {
  const size = covariance.rows;
  const coding = codingCovariance(family, covariance);
  if (family.kind === 'round') {
    const ofVariance = (spread: number) => (size * (LOG_TWO_PI + 1 + Math.log(spread))) / 2;
    const spread = coding.values[0];
    return {
      value: ofVariance(spread),
      after: (offset, weight) => ofVariance(spread + (weight * dot(offset, offset)) / size),
    };
  }
  const factor = factorOf(coding);
  const constant = (size * LOG_TWO_PI + logDeterminant(factor)) / 2;
  if (family.kind === 'fixed') {
    const value = constant + dot(choleskyInverse(factor).values, covariance.values) / 2;
    return {
      value,
      after: (offset, weight) => value + (weight * squaredMahalanobis(factor, offset)) / 2,
    };
  }
  const value = constant + size / 2;
  return {
    value,
    after: (offset, weight) =>
      value + Math.log(1 + weight * squaredMahalanobis(factor, offset)) / 2,
  };
}

/**
 * What stating a cluster's share and parameters costs, in nats: half of ln n for each, and for a
 * full covariance the excess optimism of a small cluster (Hurvich and Tsai's correction).
 */
export function parameterCost(
  family: Family,
  size: number,
  members: number,
  total: number,
): number {
  const free = { elliptical: normalParameters(size), round: size + 1, fixed: size }[family.kind];
  const excess = family.kind === 'elliptical' ? (size + 2) / Math.max(1, members - size - 2) : 0;
  return ((free + 1) * Math.log(total)) / 2 + free * excess;
}
