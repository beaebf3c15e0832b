import { matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';

/** The model X ≈ ΛZ, with one row of `loadings` and of `factors` per term. */
export interface Factorisation {
  /** terms × features. */
  loadings: Matrix;
  /** terms × samples. */
  factors: Matrix;
  /** Each feature's noise variance. */
  noise: Float64Array;
}

/** On standardised data. Without a floor, a term could explain one feature perfectly. */
export const SMALLEST_NOISE = 1e-3;

/**
 * The step that every coordinate update shares: what is left of one term's cross-products with the
 * data once the other terms' share is taken out, cross[term] − Σ gram[term, other] · rows[other].
 */
export function unexplainedCross(
  cross: Matrix,
  gram: Matrix,
  rows: readonly Float64Array[],
  term: number,
): Float64Array {
  const rest = rowOf(cross, term).slice();
  for (let other = 0; other < rows.length; other++) {
    if (other === term) continue;
    const weight = gram.values[term * gram.columns + other];
    const row = rows[other];
    for (let at = 0; at < rest.length; at++) rest[at] -= weight * row[at];
  }
  return rest;
}

/** Views of each row. */
export function rowsOf(matrix: Matrix): Float64Array[] {
  return Array.from({ length: matrix.rows }, (_, row) => rowOf(matrix, row));
}

export function stackRows(rows: readonly Float64Array[], columns: number): Matrix {
  const values = new Float64Array(rows.length * columns);
  rows.forEach((row, at) => values.set(row, at * columns));
  return { rows: rows.length, columns, values };
}

export function scaleInPlace(values: Float64Array, factor: number): Float64Array {
  for (let at = 0; at < values.length; at++) values[at] *= factor;
  return values;
}

/** Multiplies each column by its weight. */
export function weighColumns(matrix: Matrix, weights: Float64Array): Matrix {
  const values = matrix.values.slice();
  for (let start = 0; start < values.length; start += matrix.columns) {
    for (let at = 0; at < matrix.columns; at++) values[start + at] *= weights[at];
  }
  return { ...matrix, values };
}

export function filled(rows: number, columns: number, value: number): Matrix {
  return matrixOf(rows, columns, () => value);
}
