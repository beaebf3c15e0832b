import { rowOf, rowsOf, type Matrix } from './matrix';
import { multiplyByTransposed } from './products';
import { sumOfSquares } from './vector';

/** Between `point` and the run of `values` that begins at `offset`, such as a matrix's row. */
export function squaredDistance(point: Float64Array, values: Float64Array, offset = 0): number {
  let total = 0;
  for (let at = 0; at < point.length; at++) {
    const gap = point[at] - values[offset + at];
    total += gap * gap;
  }
  return total;
}

const squaredLengths = (points: Matrix): number[] => rowsOf(points).map(sumOfSquares);

/**
 * Between each row of `first` and each row of `second`. They come from dot products, which lose
 * their digits far from the origin, so centre the points first.
 */
export function squaredDistances(first: Matrix, second = first): Matrix {
  const distances = multiplyByTransposed(first, second);
  const firstLengths = squaredLengths(first);
  const secondLengths = second === first ? firstLengths : squaredLengths(second);
  for (let row = 0; row < first.rows; row++) {
    const cells = rowOf(distances, row);
    for (let at = 0; at < cells.length; at++) {
      cells[at] = Math.max(0, firstLengths[row] + secondLengths[at] - 2 * cells[at]);
    }
    if (second === first) cells[row] = 0;
  }
  return distances;
}

export function euclideanDistances(first: Matrix, second = first): Matrix {
  const distances = squaredDistances(first, second);
  const { values } = distances;
  for (let at = 0; at < values.length; at++) values[at] = Math.sqrt(values[at]);
  return distances;
}
