import { fromRows, matrixOf, rowOf, type Matrix } from './matrix';
import { indices } from './vector';

export interface Differences {
  /** How far to move each coordinate: one distance for all, or one for each. */
  step: number | ArrayLike<number>;
  /** The coordinates that vary. By default, all. */
  free?: number[];
}

/** Free coordinates × outputs: the slopes of `compute`, by central differences. */
export function slopesOf(
  compute: (point: Float64Array) => ArrayLike<number>,
  point: Float64Array,
  { step, free = indices(point.length) }: Differences,
): Matrix {
  return fromRows(
    free.map((at) => {
      const distance = typeof step === 'number' ? step : step[at];
      // A copy, since `compute` may answer in the same array each time.
      const above = Float64Array.from(compute(point.with(at, point[at] + distance)));
      const below = compute(point.with(at, point[at] - distance));
      return above.map((value, output) => (value - below[output]) / (2 * distance));
    }),
  );
}

/** Minus the Hessian in the free coordinates, from differences of the exact gradient. */
export function observedInformation(
  gradientAt: (point: Float64Array) => ArrayLike<number>,
  point: Float64Array,
  { step, free = indices(point.length) }: Differences,
): Matrix {
  const slopes = slopesOf(gradientAt, point, { step, free });
  const bend = (row: number, column: number) => rowOf(slopes, row)[free[column]];
  return matrixOf(free.length, free.length, (a, b) => -(bend(a, b) + bend(b, a)) / 2);
}
