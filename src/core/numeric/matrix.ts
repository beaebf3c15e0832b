import { argMax, indices, sum } from './vector';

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
  return Array.from({ length: matrix.rows }, (_, row) => Array.from(rowOf(matrix, row)));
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
  return indices(matrix.columns).map((column) => sum(columnOf(matrix, column)));
}

/** Each row's first column with its largest value: for memberships, the likeliest group from 0. */
export function largestColumns(matrix: Matrix): number[] {
  return indices(matrix.rows).map((row) => argMax(rowOf(matrix, row)));
}
