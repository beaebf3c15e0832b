import { rowOf, rowsOf, zeros, type Matrix } from '@core/numeric/matrix';
import { subtractOtherRows } from '@core/numeric/products';
import { isInWorkspace, withWorkspace } from '@core/numeric/workspace';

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
 * One pass of coordinate ascent over the rows, which it overwrites. `update` is given what is left of
 * a term's cross-products with the data once the other terms' share is taken out,
 * cross[term] − Σ gram[term, other] · rows[other], and must not keep that array.
 */
export function updateInTurn(
  rows: Matrix,
  cross: Matrix,
  gram: Matrix,
  update: (row: Float64Array, rest: Float64Array, term: number) => void,
): void {
  withWorkspace((space) => {
    const working = isInWorkspace(rows.values) ? rows : space.copy(rows);
    const rest = space.vector(rows.columns);
    rowsOf(working).forEach((row, term) => {
      rest.set(rowOf(cross, term));
      subtractOtherRows(rest, working, rowOf(gram, term), term);
      update(row, rest, term);
    });
    if (working !== rows) rows.values.set(working.values);
  });
}

export function stackRows(
  rows: readonly Float64Array[],
  columns: number,
  result = zeros(rows.length, columns),
): Matrix {
  rows.forEach((row, at) => result.values.set(row, at * columns));
  return result;
}

/** Multiplies each column by its weight. */
export function weighColumns(
  { rows, columns, values }: Matrix,
  weights: Float64Array,
  result = zeros(rows, columns),
): Matrix {
  const target = result.values;
  for (let start = 0; start < values.length; start += columns) {
    for (let at = 0; at < columns; at++) target[start + at] = values[start + at] * weights[at];
  }
  return result;
}
