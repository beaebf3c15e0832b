// Intervals and tests that also carry the uncertainty of the classes themselves.
import { solvePositive } from '../../numeric/cholesky';
import { chiSquaredTail, normalTwoSided, Z_95 } from '../../numeric/distributions';
import { fromRows, mapMatrix, rowsOf, selectColumns, type Matrix } from '../../numeric/matrix';
import { crossProduct, multiply, multiplyByTransposed } from '../../numeric/products';
import { dot, indices, offsetsOf } from '../../numeric/vector';
import type { Membership, Regression } from './regressions';

/** A fitted class model, as the regressions on it need it. */
export interface Classification extends Membership {
  /** sources × quantities: how far each moves with one standard error of each independent source of error in the model. */
  sensitivities(quantities: (membership: Membership) => ArrayLike<number>): Matrix;
}

export type Estimates = Pick<Regression, 'point' | 'covariance'>;

/** Adds the variance that comes from estimating the classes (Gong and Samaniego 1981). */
export function withClassUncertainty(
  regressions: Regression[],
  { sensitivities }: Classification,
): Estimates[] {
  const moves = sensitivities((other) => regressions.flatMap((one) => one.shiftUnder(other)));
  const offsets = offsetsOf(regressions.map(({ point }) => point));
  return regressions.map(({ point, covariance }, at) => {
    const places = indices(point.length).map((place) => offsets[at] + place);
    const own = selectColumns(moves, places);
    const added = crossProduct(own, own).values;
    const values = covariance.values.map((value, cell) => value + added[cell]);
    return { point, covariance: { ...covariance, values } };
  });
}

/** Without an interval where the data do not fix it, as for a class without events. */
export interface Quantity {
  value: number;
  interval: [number, number] | null;
  /** Of the test that it is zero, before any transformation. */
  p: number | null;
}

/** On a standardised or log scale, a larger standard error means that the estimate runs off to infinity. */
const UNDETERMINED = 20;

/** Each row's combination of the estimates, transformed, and Wald's test that all are zero. */
export function combine(
  { point, covariance }: Estimates,
  rows: number[][],
  transform: (value: number) => number,
): { quantities: Quantity[]; p: number | null } {
  const weights = fromRows(rows);
  const values = rows.map((row) => dot(row, point));
  const variances = multiplyByTransposed(multiply(weights, covariance), weights);
  const quantities = rowsOf(mapMatrix(variances, Math.sqrt)).map((errors, at): Quantity => {
    const [value, error] = [values[at], errors[at]];
    if (!(error > 0 && error < UNDETERMINED))
      return { value: transform(value), interval: null, p: null };
    return {
      value: transform(value),
      interval: [transform(value - Z_95 * error), transform(value + Z_95 * error)],
      p: normalTwoSided(value / error),
    };
  });
  const solved = quantities.every(({ interval }) => interval) && solvePositive(variances, values);
  return { quantities, p: solved ? chiSquaredTail(dot(solved, values), rows.length) : null };
}
