import { simulateGroups } from '@core/families/matrices/simulate';
import type { Simulation } from '@core/analysis/method';
import { asMatrixData } from '@core/data/dataset';
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import type { Random } from '@core/numeric/random';

/** A stand-in, as the paper's experiment has no data: groups whose samples have uneven weights. */
export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  const { data, truth } = simulateGroups(random, size);
  const { matrix } = asMatrixData(data);
  const weights = matrix.sampleIds.map(() => 1 + random.integer(3));
  const columns = [textColumn('sample', matrix.sampleIds), numberColumn('weight', weights)];
  return {
    data: { shape: 'matrix', matrix, clinical: tableOf('clinical.csv', columns) },
    options: { weights: 'weight' },
    truth,
  };
}
