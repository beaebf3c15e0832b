// A Gaussian's log density is linear in a sample's terms: 1, each x, each x², then each product of
// two. So the E step is one matrix product, and the sums that the M step needs are another.
import { cholesky, choleskyInverse, logDeterminant } from '@core/numeric/cholesky';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import { LOG_TWO_PI } from '@core/numeric/special';
import type { Workspace } from '@core/numeric/workspace';

export interface Component {
  weight: number;
  mean: Float64Array;
  /** d × d by rows for a tilted form; otherwise the d variances. */
  covariance: Float64Array;
}

const COLUMN_TILE = 4;
/** A variance below this share of the data's own has collapsed. */
const COLLAPSED = 1e-10;

export function termCount(dimensions: number, tilted: boolean): number {
  return 1 + 2 * dimensions + (tilted ? (dimensions * (dimensions - 1)) / 2 : 0);
}

/** Terms × samples, padded for the kernels with columns of zeros. */
export function termsOf(space: Workspace, points: Matrix, tilted: boolean): Matrix {
  const { rows: samples, columns: size, values } = points;
  const width = COLUMN_TILE * Math.ceil(samples / COLUMN_TILE);
  const terms = space.matrix(termCount(size, tilted), width);
  const cells = terms.values;
  cells.fill(1, 0, samples);
  for (let sample = 0; sample < samples; sample++) {
    let pair = 1 + 2 * size;
    for (let row = 0; row < size; row++) {
      const value = values[sample * size + row];
      cells[(1 + row) * width + sample] = value;
      cells[(1 + size + row) * width + sample] = value * value;
      for (let at = 0; tilted && at < row; at++) {
        cells[pair++ * width + sample] = value * values[sample * size + at];
      }
    }
  }
  return terms;
}

/** Σ x xᵀ − count · mean meanᵀ, from a group's sums of terms, laid out like a covariance. */
export function scatterOf(sums: Float64Array, mean: Float64Array, count: number): Float64Array {
  const size = mean.length;
  const tilted = sums.length > termCount(size, false);
  const scatter = new Float64Array(tilted ? size * size : size);
  let pair = 1 + 2 * size;
  for (let row = 0; row < size; row++) {
    scatter[tilted ? row * (size + 1) : row] = sums[1 + size + row] - count * mean[row] * mean[row];
    for (let at = 0; tilted && at < row; at++) {
      scatter[row * size + at] = scatter[at * size + row] =
        sums[pair++] - count * mean[row] * mean[at];
    }
  }
  return scatter;
}

/** Writes the coefficients of the quadratic and linear terms, and returns ln |Σ|. */
type Inverter = (component: Component, variances: Float64Array, target: Float64Array) => number;

const invertDiagonal: Inverter = ({ mean, covariance }, variances, target) => {
  let logVolume = 0;
  for (let at = 0; at < mean.length; at++) {
    if (!(covariance[at] > COLLAPSED * variances[at])) return NaN;
    target[1 + at] = mean[at] / covariance[at];
    target[1 + mean.length + at] = -0.5 / covariance[at];
    logVolume += Math.log(covariance[at]);
  }
  return logVolume;
};

const invertTilted: Inverter = ({ mean, covariance }, variances, target) => {
  const size = mean.length;
  const factor = cholesky({ rows: size, columns: size, values: covariance });
  if (!factor) return NaN;
  const precision = choleskyInverse(factor).values;
  let pair = 1 + 2 * size;
  for (let row = 0; row < size; row++) {
    if (!(factor.values[row * (size + 1)] ** 2 > COLLAPSED * variances[row])) return NaN;
    let pull = 0;
    for (let at = 0; at < size; at++) pull += precision[row * size + at] * mean[at];
    target[1 + row] = pull;
    target[1 + size + row] = -0.5 * precision[row * (size + 1)];
    for (let at = 0; at < row; at++) target[pair++] = -precision[row * size + at];
  }
  return logDeterminant(factor);
};

/** What the prior needs to know of a component. */
export interface Inverted {
  logVolume: number;
  /** meanᵀ Σ⁻¹ mean. */
  remoteness: number;
}

/**
 * Fills groups × terms with the coefficients of each weighted log density. Null when a covariance
 * has collapsed, beside the data's own `variances`.
 */
export function writeCoefficients(
  components: Component[],
  variances: Float64Array,
  coefficients: Matrix,
): Inverted[] | null {
  const inverted = components.map((component, group) => {
    const { weight, mean, covariance } = component;
    const target = rowOf(coefficients, group);
    const invert = covariance.length > mean.length ? invertTilted : invertDiagonal;
    const logVolume = invert(component, variances, target);
    let remoteness = 0;
    for (let at = 0; at < mean.length; at++) remoteness += mean[at] * target[1 + at];
    target[0] = Math.log(weight) - (mean.length * LOG_TWO_PI + logVolume + remoteness) / 2;
    return { logVolume, remoteness };
  });
  return inverted.every(({ logVolume }) => Number.isFinite(logVolume)) ? inverted : null;
}
