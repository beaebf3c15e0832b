import { centreRows } from '@core/models/feature-rows';
import { matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { indices, normalise } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';

/** The largest singular value of the weights about each feature's mean. */
export interface ShuffleTest {
  observed: number;
  /** The most that it reached with each feature's values shuffled across the samples. */
  shuffled: number;
}

export const SHUFFLES = 39;
const POWER_STEPS = 25;

/** By power iteration. Real and shuffled data get the same few steps, so the test stays exact. */
function leadingValue(matrix: Matrix, random: Random): number {
  let direction = matrixOf(1, matrix.columns, () => random.normal());
  let length = 0;
  for (let step = 0; step < POWER_STEPS; step++) {
    direction = multiply(multiplyByTransposed(direction, matrix), matrix);
    length = normalise(direction.values);
    if (length === 0) break;
  }
  return Math.sqrt(length);
}

export function compareWithShuffles(weights: Matrix, random: Random): ShuffleTest {
  return withWorkspace((space) => {
    const centred = space.copy(centreRows(weights));
    const observed = leadingValue(centred, random);
    const draws = indices(SHUFFLES).map(() => {
      for (let row = 0; row < centred.rows; row++) random.shuffle(rowOf(centred, row));
      return leadingValue(centred, random);
    });
    return { observed, shuffled: Math.max(...draws) };
  });
}
