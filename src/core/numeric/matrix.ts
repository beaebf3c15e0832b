import { argMax, indices, scaleInPlace, softmaxInPlace } from './vector';

/** Row-major: the cell (row, column) is `values[row * columns + column]`. NaN marks a gap. */
export interface Matrix {
  rows: number;
  columns: number;
  values: Float64Array;
}

export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, values: new Float64Array(rows * columns) };
}

export function matrixOf(
  rows: number,
  columns: number,
  cell: (row: number, column: number) => number,
): Matrix {
  const matrix = zeros(rows, columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      matrix.values[row * columns + column] = cell(row, column);
    }
  }
  return matrix;
}

export function identity(size: number): Matrix {
  return matrixOf(size, size, (row, column) => (row === column ? 1 : 0));
}

export function fromRows(rows: readonly ArrayLike<number>[]): Matrix {
  return matrixOf(rows.length, rows[0]?.length ?? 0, (row, column) => rows[row][column]);
}

export function toRows(matrix: Matrix): number[][] {
  return rowsOf(matrix).map((row) => Array.from(row));
}

export function copyMatrix(matrix: Matrix): Matrix {
  return { rows: matrix.rows, columns: matrix.columns, values: matrix.values.slice() };
}

/** A view: writing to it changes the matrix. */
export function rowOf(matrix: Matrix, row: number): Float64Array {
  return matrix.values.subarray(row * matrix.columns, (row + 1) * matrix.columns);
}

/** A copy. */
export function columnOf(matrix: Matrix, column: number): Float64Array {
  const values = new Float64Array(matrix.rows);
  for (let row = 0; row < matrix.rows; row++) {
    values[row] = matrix.values[row * matrix.columns + column];
  }
  return values;
}

const TRANSPOSE_TILE = 32;

export function transpose(matrix: Matrix, result = zeros(matrix.columns, matrix.rows)): Matrix {
  const { rows, columns, values } = matrix;
  const target = result.values;
  for (let top = 0; top < rows; top += TRANSPOSE_TILE) {
    const bottom = Math.min(rows, top + TRANSPOSE_TILE);
    for (let column = 0; column < columns; column++) {
      for (let row = top; row < bottom; row++) {
        target[column * rows + row] = values[row * columns + column];
      }
    }
  }
  return result;
}

export function selectRows(matrix: Matrix, rows: ArrayLike<number>): Matrix {
  const result = zeros(rows.length, matrix.columns);
  for (let at = 0; at < rows.length; at++) {
    result.values.set(rowOf(matrix, rows[at]), at * matrix.columns);
  }
  return result;
}

export function selectColumns(matrix: Matrix, columns: ArrayLike<number>): Matrix {
  const result = zeros(matrix.rows, columns.length);
  for (let row = 0; row < matrix.rows; row++) {
    for (let at = 0; at < columns.length; at++) {
      result.values[row * columns.length + at] = matrix.values[row * matrix.columns + columns[at]];
    }
  }
  return result;
}

export function columnTotals(matrix: Matrix): number[] {
  const { columns, values } = matrix;
  const totals = new Float64Array(columns);
  for (let from = 0; from < values.length; from += columns) {
    for (let at = 0; at < columns; at++) totals[at] += values[from + at];
  }
  return Array.from(totals);
}

/** Each row's first column with its largest value: for memberships, the likeliest group from 0. */
export function largestColumns(matrix: Matrix): number[] {
  return rowsOf(matrix).map(argMax);
}

export const cellOf = (matrix: Matrix, row: number, column: number): number =>
  matrix.values[row * matrix.columns + column];

export function filledMatrix(rows: number, columns: number, value: number): Matrix {
  return { rows, columns, values: new Float64Array(rows * columns).fill(value) };
}

export function mapMatrix(
  { rows, columns, values }: Matrix,
  cell: (value: number, at: number) => number,
): Matrix {
  return { rows, columns, values: values.map(cell) };
}

/** Views, like `rowOf`. */
export function rowsOf(matrix: Matrix): Float64Array[] {
  return indices(matrix.rows).map((row) => rowOf(matrix, row));
}

/** Copies, like `columnOf`. */
export function columnsOf(matrix: Matrix): Float64Array[] {
  return indices(matrix.columns).map((column) => columnOf(matrix, column));
}

/** A view of the rows from `from` up to `to`. */
export function rowRange({ columns, values }: Matrix, from: number, to: number): Matrix {
  return { rows: to - from, columns, values: values.subarray(from * columns, to * columns) };
}

/** A view of the vector as a matrix of one row. */
export const asRow = (values: Float64Array): Matrix => ({
  rows: 1,
  columns: values.length,
  values,
});

export function submatrix(matrix: Matrix, rows: ArrayLike<number>, columns = rows): Matrix {
  return selectColumns(selectRows(matrix, rows), columns);
}

/** A design: the matrix after a column of ones. */
export function withIntercept(matrix: Matrix): Matrix {
  return matrixOf(matrix.rows, matrix.columns + 1, (row, at) =>
    at === 0 ? 1 : cellOf(matrix, row, at - 1),
  );
}

export function diagonalOf({ rows, values }: Matrix): Float64Array {
  return new Float64Array(rows).map((_, at) => values[at * (rows + 1)]);
}

export function diagonalMatrix(entries: ArrayLike<number>): Matrix {
  return matrixOf(entries.length, entries.length, (row, column) =>
    row === column ? entries[row] : 0,
  );
}

/** In place. */
export function addToDiagonal(matrix: Matrix, amount: number): Matrix {
  for (let at = 0; at < matrix.values.length; at += matrix.rows + 1) matrix.values[at] += amount;
  return matrix;
}

/** The cells on and below the diagonal, row by row. */
export function lowerCells(size: number): { row: number; column: number }[] {
  return indices(size).flatMap((row) => indices(row + 1).map((column) => ({ row, column })));
}

export function scaleRows(matrix: Matrix, factors: ArrayLike<number>): Matrix {
  const scaled = copyMatrix(matrix);
  for (let row = 0; row < scaled.rows; row++) scaleInPlace(rowOf(scaled, row), factors[row]);
  return scaled;
}

export function divideColumns(matrix: Matrix, divisors: ArrayLike<number>): Matrix {
  return mapMatrix(matrix, (value, at) => value / divisors[at % matrix.columns]);
}

export const divideMatrix = (matrix: Matrix, divisor: number): Matrix =>
  mapMatrix(matrix, (value) => value / divisor);

/** The E-step of a mixture: turns each row of log weights into probabilities in place, and returns the log-likelihood. */
export function softmaxRows({ columns, values }: Matrix): number {
  let total = 0;
  for (let from = 0; from < values.length; from += columns)
    total += softmaxInPlace(values, from, columns);
  return total;
}
