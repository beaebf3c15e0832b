// Troyanskaya et al. (2001), Bioinformatics 17:520, with the conventions of R's impute.knn.
import { columnOf, rowOf, selectRows, type Matrix } from '../../numeric/matrix';
import { multiplyByTransposed } from '../../numeric/products';
import { dot, indices } from '../../numeric/vector';
import { withWorkspace } from '../../numeric/workspace';

export const NEIGHBOURS = 10;
/** Features × features × samples, at most; about a minute. */
export const MOST_NEIGHBOUR_WORK = 2e11;
const ROWS_AT_ONCE = 64;

export function neighbourWork(features: number, samples: number): number {
  // Each pair of features has a fixed cost as well.
  return features ** 2 * (samples + 50);
}

/** The smallest distances seen so far, nearest first. */
class Nearest {
  readonly rows: number[] = [];
  private readonly distances: number[] = [];
  worst = Infinity;

  add(row: number, distance: number): void {
    const at = this.distances.findLastIndex((other) => other <= distance) + 1;
    this.distances.splice(at, 0, distance);
    this.rows.splice(at, 0, row);
    if (this.rows.length < NEIGHBOURS) return;
    this.rows.length = this.distances.length = NEIGHBOURS;
    this.worst = this.distances[NEIGHBOURS - 1];
  }
}

/** Rows with zeros in their gaps, so that one matrix product gives every cross term. */
interface Zeroed {
  matrix: Matrix;
  gaps: number[][];
  squares: number[];
}

/** By mean squared difference over the samples that both rows have. */
function nearestTo(
  row: number,
  products: Float64Array,
  { matrix, gaps, squares }: Zeroed,
): number[] {
  const { rows, columns, values } = matrix;
  const ownGaps = gaps[row];
  const isOwnGap = new Uint8Array(columns);
  for (const gap of ownGaps) isOwnGap[gap] = 1;
  const nearest = new Nearest();
  for (let other = 0; other < rows; other++) {
    let total = squares[row] + squares[other] - 2 * products[other];
    let shared = columns - ownGaps.length;
    for (const gap of ownGaps) total -= values[other * columns + gap] ** 2;
    for (const gap of gaps[other]) {
      total -= values[row * columns + gap] ** 2;
      shared -= 1 - isOwnGap[gap];
    }
    if (other !== row && shared > 0 && total / shared < nearest.worst)
      nearest.add(other, total / shared);
  }
  return nearest.rows;
}

/** Each row's nearest rows. One that is more than half missing has none, and is nobody's. */
export function findNeighbours(all: Matrix): number[][] {
  const gapsOf = indices(all.rows).map((row) =>
    indices(all.columns).filter((column) => Number.isNaN(all.values[row * all.columns + column])),
  );
  const usable = indices(all.rows).filter((row) => gapsOf[row].length <= all.columns / 2);
  const neighbours = gapsOf.map((): number[] => []);
  if (usable.length < 2) return neighbours;
  withWorkspace((space) => {
    const matrix = space.copy(selectRows(all, usable));
    matrix.values.forEach((value, at) => (matrix.values[at] = value || 0));
    const squares = usable.map((_, row) => dot(rowOf(matrix, row), rowOf(matrix, row)));
    const zeroed = { matrix, squares, gaps: usable.map((row) => gapsOf[row]) };
    for (let top = 0; top < matrix.rows; top += ROWS_AT_ONCE) {
      const rows = Math.min(ROWS_AT_ONCE, matrix.rows - top);
      const values = matrix.values.subarray(top * matrix.columns, (top + rows) * matrix.columns);
      const products = multiplyByTransposed({ rows, columns: matrix.columns, values }, matrix);
      for (let row = 0; row < rows; row++) {
        neighbours[usable[top + row]] = nearestTo(top + row, rowOf(products, row), zeroed).map(
          (other) => usable[other],
        );
      }
    }
  });
  return neighbours;
}

function meanOver(values: Float64Array, rows: number[]): number {
  let total = 0;
  let count = 0;
  for (const row of rows) {
    if (Number.isNaN(values[row])) continue;
    total += values[row];
    count++;
  }
  return total / count;
}

/** In place: a gap gets its neighbours' mean in that sample or else the mean of the usable rows. */
export function fillFromNeighbours(
  matrix: Matrix,
  neighbours: number[][],
): { bySampleMean: number } {
  const everyRow = indices(matrix.rows);
  const usable = everyRow.filter((row) => neighbours[row].length > 0);
  let bySampleMean = 0;
  for (let column = 0; column < matrix.columns; column++) {
    const sample = columnOf(matrix, column);
    const usual = meanOver(sample, usable);
    const fallback = Number.isNaN(usual) ? meanOver(sample, everyRow) : usual;
    sample.forEach((value, row) => {
      if (!Number.isNaN(value)) return;
      const estimate = meanOver(sample, neighbours[row]);
      if (Number.isNaN(estimate)) bySampleMean++;
      matrix.values[row * matrix.columns + column] = Number.isNaN(estimate) ? fallback : estimate;
    });
  }
  return { bySampleMean };
}
