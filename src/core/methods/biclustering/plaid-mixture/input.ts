import { requireFewerCells } from '@core/families/matrices/gappy';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { indices, median } from '@core/numeric/vector';
import { rowOf } from '@core/numeric/matrix';
import type { PlaidOptions } from './options';

const FEWEST_SAMPLES = 8;
const SAMPLES_PER_CLUSTER = 3;
const MOST_CELLS = 5e6;
const FEW_VALUES = 3;

export function mostClusters(samples: number): number {
  return Math.floor(samples / SAMPLES_PER_CLUSTER) - 1;
}

export function readInput(data: Dataset, { k }: PlaidOptions): Samples {
  const limits = { fewestSamples: FEWEST_SAMPLES, fewestFeatures: 2, scaleFree: true };
  const { matrix, warnings } = readSamples(data, limits);
  const { rows, columns } = matrix.values;
  requireFewerCells(matrix, MOST_CELLS);
  const most = mostClusters(columns);
  const limit = `${counted(columns, 'sample')} can support at most ${counted(most, 'cluster')} besides the background`;
  if (k && k[0] > most) {
    throw new InputError('too-many-groups', `${limit}. Ask for fewer.`, { option: 'k' });
  }
  if (k && k[1] > most) warnings.push(`${limit}, so no more were tried.`);
  const distinct = indices(rows).map((row) => new Set(rowOf(matrix.values, row)).size);
  if (median(distinct) <= FEW_VALUES) {
    warnings.push(
      'Most features take only a few values. This method assumes continuous measurements, and a single yes/no feature can pass for a cluster.',
    );
  }
  return { matrix, warnings };
}
