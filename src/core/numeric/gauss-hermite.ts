import { symmetricEigen } from './eigen';
import { matrixOf } from './matrix';
import { order } from './vector';

export interface Rule {
  /** Ascending. */
  nodes: number[];
  /** They sum to 1. */
  weights: number[];
}

/** Means under the standard normal, exact for polynomials of degree below 2 · count. */
export function gaussHermite(count: number): Rule {
  const { values, vectors } = symmetricEigen(
    matrixOf(count, count, (row, column) =>
      Math.abs(row - column) === 1 ? Math.sqrt(Math.max(row, column)) : 0,
    ),
  );
  const ascending = order(values);
  return {
    nodes: ascending.map((at) => values[at]),
    weights: ascending.map((at) => vectors.values[at * count] ** 2),
  };
}
