import { columnOf, type Matrix } from '../../numeric/matrix';
import { sortedQuantile } from '../../numeric/vector';
import type { FeatureMatrix } from '../dataset';
import { InputError } from '../errors';
import { formatNumber } from '../text';
import { cellName } from './counts';
import { rankIn, sortedPresent } from './sorted';
import type { FittedLog } from './types';

/** In place. Returns how many values were raised to the floor. */
export function takeLog2(
  matrix: FeatureMatrix,
  { floor, offset }: FittedLog,
  advice: string,
): number {
  const { values } = matrix.values;
  let raised = 0;
  for (let at = 0; at < values.length; at++) {
    if (floor !== null && values[at] < floor) {
      values[at] = floor;
      raised++;
    }
    if (values[at] < 0 || values[at] + offset === 0) {
      const message = `${cellName(matrix, at)} is ${formatNumber(values[at])}, which has no logarithm. ${advice}`;
      throw new InputError('no-logarithm', message);
    }
    values[at] = Math.log2(values[at] + offset);
  }
  return raised;
}

const positionOf = (rank: number, count: number) => (count > 1 ? rank / (count - 1) : 0.5);

/** The samples' mean quantiles; a sample with gaps is stretched to the full length. */
export function meanQuantiles(matrix: Matrix): Float64Array {
  const totals = new Float64Array(matrix.rows);
  let samples = 0;
  for (let column = 0; column < matrix.columns; column++) {
    const sorted = sortedPresent(columnOf(matrix, column));
    if (sorted.length === 0) continue;
    samples++;
    for (let row = 0; row < matrix.rows; row++) {
      totals[row] +=
        sorted.length === matrix.rows
          ? sorted[row]
          : sortedQuantile(sorted, positionOf(row, matrix.rows));
    }
  }
  return totals.map((total) => total / samples);
}

/** In place. Tied values stay tied, and gaps stay gaps. */
export function matchQuantiles(matrix: Matrix, target: Float64Array): void {
  for (let column = 0; column < matrix.columns; column++) {
    const sample = columnOf(matrix, column);
    const sorted = sortedPresent(sample);
    for (let row = 0; row < matrix.rows; row++) {
      if (Number.isNaN(sample[row])) continue;
      const position = positionOf(rankIn(sorted, sample[row]) - 1, sorted.length);
      matrix.values[row * matrix.columns + column] = sortedQuantile(target, position);
    }
  }
}
