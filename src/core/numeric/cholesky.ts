import { zeros, type Matrix } from './matrix';

// A pivot this small beside its diagonal entry is rounding error: the matrix is singular.
const SINGULAR_PIVOT = 1e-13;

/** The lower factor L with A = LLᵀ, or null when A is not positive definite. `factor` may be A. */
export function cholesky(matrix: Matrix, factor = zeros(matrix.rows, matrix.rows)): Matrix | null {
  const size = matrix.rows;
  const lower = factor.values;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      const entry = matrix.values[row * size + column];
      let rest = entry;
      for (let at = 0; at < column; at++)
        rest -= lower[row * size + at] * lower[column * size + at];
      if (column < row) lower[row * size + column] = rest / lower[column * size + column];
      else if (rest > SINGULAR_PIVOT * Math.abs(entry)) lower[row * size + row] = Math.sqrt(rest);
      else return null;
    }
    for (let column = row + 1; column < size; column++) lower[row * size + column] = 0;
  }
  return factor;
}

/** Overwrites `vector` with L⁻¹ · vector. */
export function solveLowerInPlace(factor: Matrix, vector: Float64Array): Float64Array {
  const { rows: size, values: lower } = factor;
  for (let row = 0; row < size; row++) {
    let rest = vector[row];
    for (let at = 0; at < row; at++) rest -= lower[row * size + at] * vector[at];
    vector[row] = rest / lower[row * size + row];
  }
  return vector;
}

/** Overwrites `vector` with L⁻ᵀ · vector. */
export function solveUpperInPlace(factor: Matrix, vector: Float64Array): Float64Array {
  const { rows: size, values: lower } = factor;
  for (let row = size - 1; row >= 0; row--) {
    const solved = (vector[row] /= lower[row * size + row]);
    for (let at = 0; at < row; at++) vector[at] -= lower[row * size + at] * solved;
  }
  return vector;
}

/** A⁻¹ · vector, from A's factor. */
export function choleskySolve(factor: Matrix, vector: ArrayLike<number>): Float64Array {
  return solveUpperInPlace(factor, solveLowerInPlace(factor, new Float64Array(vector)));
}

/** A⁻¹, from A's factor. */
export function choleskyInverse(factor: Matrix, result = zeros(factor.rows, factor.rows)): Matrix {
  const { rows: size, values: lower } = factor;
  const inverse = result.values;
  for (let column = size - 1; column >= 0; column--) {
    const pivot = 1 / lower[column * size + column];
    for (let row = size - 1; row >= column; row--) {
      let rest = row === column ? pivot : 0;
      for (let at = column + 1; at < size; at++)
        rest -= inverse[row * size + at] * lower[at * size + column];
      inverse[row * size + column] = inverse[column * size + row] = rest * pivot;
    }
  }
  return result;
}

/** ln |A|, from A's factor. */
export function logDeterminant(factor: Matrix): number {
  let total = 0;
  for (let at = 0; at < factor.rows; at++) total += Math.log(factor.values[at * factor.rows + at]);
  return 2 * total;
}

/** A⁻¹ · vector, or null when A is not positive definite. */
export function solvePositive(matrix: Matrix, vector: ArrayLike<number>): Float64Array | null {
  const factor = cholesky(matrix);
  return factor && choleskySolve(factor, vector);
}

/** The factor of a matrix that is known to be positive definite. */
export function factorOf(matrix: Matrix, factor?: Matrix): Matrix {
  const lower = cholesky(matrix, factor);
  if (!lower) throw new Error('Expected a positive definite matrix.');
  return lower;
}
