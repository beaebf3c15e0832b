// Mixtures of normal components, for points that carry weights.
import { factorOf, logDeterminant, solveLowerInPlace } from '../numeric/cholesky';
import { diagonalOf, identity, rowOf, transpose, zeros, type Matrix } from '../numeric/matrix';
import { LOG_TWO_PI } from '../numeric/special';
import { dot, indices, softmaxInPlace, sum } from '../numeric/vector';

export interface Component {
  share: number;
  mean: Float64Array;
  covariance: Matrix;
}

export interface Posterior {
  /** Points × components. */
  memberships: Matrix;
  /** The mixture's, at each point. */
  logDensities: Float64Array;
}

export interface WeightedPoints {
  /** Points × dimensions. */
  points: Matrix;
  weights: Float64Array;
}

export const traceOf = (matrix: Matrix): number => sum(diagonalOf(matrix));

/** The number of free parameters in one component's mean and covariance. */
export const normalParameters = (dimensions: number): number => (dimensions * (dimensions + 3)) / 2;

/** How many equally weighted points would carry as much information (Kish). */
export const effectiveSize = (weights: Float64Array): number =>
  sum(weights) ** 2 / dot(weights, weights) || 0;

/** The covariance divides by the sum of the weights, which is returned as the share. */
export function weightedMoments({ points, weights }: WeightedPoints): Component {
  const { rows, columns: size, values } = points;
  const share = sum(weights);
  const mean = new Float64Array(size);
  const covariance = zeros(size, size);
  const cells = covariance.values;
  for (let first = 0; first < size; first++) {
    let total = 0;
    for (let row = 0; row < rows; row++) total += weights[row] * values[row * size + first];
    const centre = (mean[first] = total / share);
    for (let second = 0; second <= first; second++) {
      const other = mean[second];
      let products = 0;
      for (let row = 0, at = 0; row < rows; row++, at += size) {
        products += weights[row] * (values[at + first] - centre) * (values[at + second] - other);
      }
      cells[first * size + second] = cells[second * size + first] = products / share;
    }
  }
  return { share, mean, covariance };
}

/** L⁻¹, for the lower factor L of a covariance: it turns offsets into independent unit normals. */
export function whitenerOf(factor: Matrix): Matrix {
  const columns = identity(factor.rows);
  for (const row of indices(factor.rows)) solveLowerInPlace(factor, rowOf(columns, row));
  return transpose(columns);
}

export function posteriorOf(points: Matrix, components: Component[]): Posterior {
  const { rows, columns: size, values } = points;
  const k = components.length;
  const memberships = zeros(rows, k);
  const cells = memberships.values;
  components.forEach(({ share, mean, covariance }, component) => {
    const factor = factorOf(covariance);
    const whitener = whitenerOf(factor).values;
    const peak = Math.log(share) - (size * LOG_TWO_PI + logDeterminant(factor)) / 2;
    for (let row = 0; row < rows; row++) {
      let distance = 0;
      for (let axis = 0; axis < size; axis++) {
        let score = 0;
        for (let at = 0; at <= axis; at++) {
          score += whitener[axis * size + at] * (values[row * size + at] - mean[at]);
        }
        distance += score * score;
      }
      cells[row * k + component] = peak - distance / 2;
    }
  });
  const logDensities = new Float64Array(rows);
  for (let row = 0; row < rows; row++) logDensities[row] = softmaxInPlace(cells, row * k, k);
  return { memberships, logDensities };
}

/** Each point's weight times its membership of one component. */
export function weightsWithin(
  weights: Float64Array,
  memberships: Matrix,
  component: number,
): Float64Array {
  const { values, columns } = memberships;
  const within = new Float64Array(weights.length);
  for (let row = 0; row < within.length; row++) {
    within[row] = weights[row] * values[row * columns + component];
  }
  return within;
}

/** EM's maximisation step. A component without any weight comes back as NaN. */
export function componentsOf(
  { points, weights }: WeightedPoints,
  memberships: Matrix,
): Component[] {
  const total = sum(weights);
  return indices(memberships.columns).map((component): Component => {
    const within = weightsWithin(weights, memberships, component);
    const moments = weightedMoments({ points, weights: within });
    return { ...moments, share: moments.share / total };
  });
}
