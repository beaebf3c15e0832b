import { labelledMatrix } from '@core/families/matrices/simulate';
import type { Simulation } from '@core/analysis/method';
import { largestColumns, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { drawBlends } from './dirichlet';

const DESIGNS = {
  paper: { samples: 90, features: 500, alpha: 0.3 },
  quick: { samples: 30, features: 60, alpha: 0.05 },
};
const PROCESSES = 3;
const NOISE = 0.5;

/** Data from the model itself, with the true blends (samples × processes). */
export function simulateBlends(
  random: Random,
  size: keyof typeof DESIGNS,
): Simulation & { blends: Matrix } {
  const { samples, features, alpha } = DESIGNS[size];
  const blends = drawBlends(new Float64Array(PROCESSES).fill(alpha), samples, random);
  const means = matrixOf(features, PROCESSES, () => random.normal());
  const values = matrixOf(features, samples, (feature, sample) =>
    random.normal(rowOf(means, feature)[random.categorical(rowOf(blends, sample))], NOISE),
  );
  const labels = largestColumns(blends).map((process) => process + 1);
  const lighter: Simulation['options'] = { k: [1, 4], folds: 5, draws: 100 };
  return { ...labelledMatrix(values, labels), options: size === 'quick' ? lighter : {}, blends };
}
