// Numbers that the analyst types into a list option.
import { cholesky } from '../numeric/cholesky';
import { matrixOf, transpose, type Matrix } from '../numeric/matrix';
import { indices } from '../numeric/vector';
import { InputError } from './errors';
import { counted } from './text';

export function typedNumbers(cells: string[], option: string): number[] {
  return cells.map((cell) => {
    if (cell.trim() !== '' && Number.isFinite(Number(cell))) return Number(cell);
    throw new InputError('bad-option', `"${cell}" is not a number. Correct it.`, { option });
  });
}

/** One or more covariance matrices, each given row by row. */
export function typedCovariances(cells: string[], size: number, option: string): Matrix[] {
  const numbers = typedNumbers(cells, option);
  const count = numbers.length / size ** 2;
  if (count === 0 || !Number.isInteger(count)) {
    const message = `A covariance in ${counted(size, 'dimension')} needs ${counted(size ** 2, 'number')}, row by row, and the list has ${numbers.length}.`;
    throw new InputError('bad-option', message, { option });
  }
  return indices(count).map((at) => {
    const matrix = matrixOf(
      size,
      size,
      (row, column) => numbers[(at * size + row) * size + column],
    );
    const isSymmetric = transpose(matrix).values.every((x, cell) => x === matrix.values[cell]);
    if (isSymmetric && cholesky(matrix)) return matrix;
    const message = 'A covariance must be symmetric and positive definite. Check its numbers.';
    throw new InputError('bad-option', message, { option });
  });
}
