import { unitRows, type Distance } from '@core/models/dissimilarity';
import { centredSamples } from '@core/models/principal-components';
import { rowRange, transpose, type Matrix } from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import { withWorkspace } from '@core/numeric/workspace';

/** Each pair's distance, held once: that of i < j is `cells[rowStart(size, i) + j]`. */
export interface PairTable {
  size: number;
  cells: Float64Array | Float32Array;
}

/** Beyond this the table would pass 1 GB, and is kept in single precision. */
export const MOST_IN_FULL_PRECISION = 16_000;
export const MOST_LEAVES = 30_000;

/** Up to here differences are quick enough, and unlike dot products they keep exact ties. */
const FEW_DIMENSIONS = 16;
const BLOCK_ROWS = 64;

export const rowStart = (size: number, row: number): number => (row * (2 * size - row - 3)) / 2 - 1;

function fillFromDifferences({ size, cells }: PairTable, points: Matrix, manhattan: boolean): void {
  const { columns, values } = points;
  let cell = 0;
  for (let row = 0; row < size; row++) {
    for (let other = row + 1; other < size; other++) {
      let total = 0;
      for (let at = 0; at < columns; at++) {
        const gap = values[row * columns + at] - values[other * columns + at];
        total += manhattan ? Math.abs(gap) : gap * gap;
      }
      cells[cell++] = manhattan ? total : Math.sqrt(total);
    }
  }
}

/** A block of rows at a time, from the last, so that the square matrix never exists. */
function fillFromProducts({ size, cells }: PairTable, points: Matrix, correlation: boolean): void {
  withWorkspace((space) => {
    const held = space.copy(points);
    const products = space.vector(Math.min(size, BLOCK_ROWS) * size);
    const lengths = new Float64Array(size);
    for (let end = size; end > 0; end -= BLOCK_ROWS) {
      const top = Math.max(0, end - BLOCK_ROWS);
      const [rows, width] = [end - top, size - top];
      const block = { rows, columns: width, values: products.subarray(0, rows * width) };
      multiplyByTransposed(rowRange(held, top, end), rowRange(held, top, size), block);
      for (let row = end - 1; row >= top; row--) {
        const from = (row - top) * width - top;
        const to = rowStart(size, row);
        lengths[row] = products[from + row];
        for (let other = row + 1; other < size; other++) {
          const product = products[from + other];
          cells[to + other] = correlation
            ? Math.max(0, 1 - product)
            : Math.sqrt(Math.max(0, lengths[row] + lengths[other] - 2 * product));
        }
      }
    }
  });
}

/** Between the columns of `values`. */
export function pairTable(values: Matrix, distance: Distance): PairTable {
  const size = values.columns;
  const Cells = size > MOST_IN_FULL_PRECISION ? Float32Array : Float64Array;
  const table = { size, cells: new Cells((size * (size - 1)) / 2) };
  if (distance === 'correlation') fillFromProducts(table, unitRows(transpose(values)), true);
  else if (distance === 'euclidean' && values.rows > FEW_DIMENSIONS) {
    fillFromProducts(table, centredSamples(values), false);
  } else fillFromDifferences(table, transpose(values), distance === 'manhattan');
  return table;
}
