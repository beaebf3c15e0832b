import { solveLowerInPlace, solveUpperInPlace } from './cholesky';
import { rowOf, zeros, type Matrix } from './matrix';
import { dot } from './vector';

/**
 * Makes a design whose first column is 1 orthonormal. Each new column mixes only the old ones up
 * to it, so leading columns keep their span.
 */
export interface Whitening {
  means: Float64Array;
  /** The lower Cholesky factor of the columns' covariance, with 1 for the intercept. */
  factor: Matrix;
}

/** A column is redundant when earlier ones leave less than this share of its variance. */
const REDUNDANT = 1e-10;

function moments({ rows, columns, values }: Matrix): { means: Float64Array; covariance: Matrix } {
  const means = new Float64Array(columns);
  for (let at = 0; at < values.length; at++) means[at % columns] += values[at];
  for (let column = 0; column < columns; column++) means[column] /= rows;
  const covariance = zeros(columns, columns);
  for (let start = 0; start < values.length; start += columns) {
    for (let column = 1; column < columns; column++) {
      const deviation = (values[start + column] - means[column]) / rows;
      for (let other = 1; other <= column; other++) {
        covariance.values[column * columns + other] +=
          deviation * (values[start + other] - means[other]);
      }
    }
  }
  covariance.values[0] = 1;
  return { means, covariance };
}

/** The whitening, or the position of the first column that is constant or follows from earlier ones. */
export function findWhitening(design: Matrix): Whitening | number {
  const { means, covariance: factor } = moments(design);
  for (let column = 1; column < design.columns; column++) {
    const row = rowOf(factor, column);
    for (let other = 1; other < column; other++) {
      const earlier = rowOf(factor, other);
      row[other] = (row[other] - dot(earlier.subarray(0, other), row)) / earlier[other];
    }
    const left = row[column] - dot(row.subarray(0, column), row);
    if (!(left > REDUNDANT * row[column] + (REDUNDANT * means[column]) ** 2)) return column;
    row[column] = Math.sqrt(left);
  }
  return { means, factor };
}

/** In place. */
export function whitenRows({ means, factor }: Whitening, design: Matrix): Matrix {
  for (let at = 0; at < design.rows; at++) {
    const row = rowOf(design, at);
    for (let column = 1; column < row.length; column++) row[column] -= means[column];
    solveLowerInPlace(factor, row);
  }
  return design;
}

/** The coefficients of the original columns, from those of the whitened ones. */
export function originalCoefficients(
  { means, factor }: Whitening,
  whitened: ArrayLike<number>,
): Float64Array {
  const coefficients = new Float64Array(means.length);
  coefficients.set(whitened);
  solveUpperInPlace(factor, coefficients);
  coefficients[0] -= dot(coefficients.subarray(1), means.subarray(1));
  return coefficients;
}
