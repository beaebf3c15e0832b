import { copyMatrix, rowOf, type Matrix } from './matrix';

/** Solves A·x = b for any square A, by elimination with row pivoting. Null when A is singular. */
export function solveSquare(matrix: Matrix, vector: ArrayLike<number>): Float64Array | null {
  const size = matrix.rows;
  const work = copyMatrix(matrix);
  const cells = work.values;
  const solution = Float64Array.from(vector);
  for (let column = 0; column < size; column++) {
    let pivot = column;
    for (let row = column + 1; row < size; row++) {
      if (Math.abs(cells[row * size + column]) > Math.abs(cells[pivot * size + column]))
        pivot = row;
    }
    if (pivot !== column) {
      const displaced = rowOf(work, column).slice();
      cells.copyWithin(column * size, pivot * size, (pivot + 1) * size);
      cells.set(displaced, pivot * size);
      [solution[column], solution[pivot]] = [solution[pivot], solution[column]];
    }
    for (let row = column + 1; row < size; row++) {
      const factor = cells[row * size + column] / cells[column * size + column];
      for (let at = column; at < size; at++)
        cells[row * size + at] -= factor * cells[column * size + at];
      solution[row] -= factor * solution[column];
    }
  }
  for (let row = size - 1; row >= 0; row--) {
    for (let at = row + 1; at < size; at++) solution[row] -= cells[row * size + at] * solution[at];
    solution[row] /= cells[row * size + row];
  }
  return solution.every(Number.isFinite) ? solution : null;
}
