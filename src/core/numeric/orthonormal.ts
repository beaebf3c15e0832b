import { rowOf, rowRange, rowsOf, zeros, type Matrix } from './matrix';
import { multiply, multiplyByTransposed } from './products';
import { addScaled, dot } from './vector';

const BLOCK = 64;
const DEPENDENT = 1e-8;

/** Removes from `vector`, in place, its part along each of the orthonormal rows of `basis`. */
export function removeSpan(vector: Float64Array, basis: Matrix): Float64Array {
  for (const direction of rowsOf(basis)) addScaled(vector, direction, -dot(vector, direction));
  return vector;
}

/** Gram–Schmidt on the rows, in order. A row that follows from those before it is left out. */
export function orthonormalRows(matrix: Matrix): Matrix {
  const basis = zeros(matrix.rows, matrix.columns);
  let found = 0;
  for (let from = 0; from < matrix.rows; from += BLOCK) {
    const block = rowRange(matrix, from, Math.min(matrix.rows, from + BLOCK));
    const earlier = rowRange(basis, 0, found);
    const explained = found > 0 ? multiply(multiplyByTransposed(block, earlier), earlier) : null;
    for (let row = 0; row < block.rows; row++) {
      const original = rowOf(block, row);
      const known = explained && rowOf(explained, row);
      const rest = original.map((value, at) => value - (known?.[at] ?? 0));
      removeSpan(rest, rowRange(basis, earlier.rows, found));
      const length = Math.sqrt(dot(rest, rest));
      if (!(length > DEPENDENT * Math.sqrt(dot(original, original)))) continue;
      rowOf(basis, found++).set(rest.map((value) => value / length));
    }
  }
  return { ...basis, rows: found, values: basis.values.slice(0, found * basis.columns) };
}
