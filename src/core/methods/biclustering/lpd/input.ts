import { valuesOfK } from '@core/analysis/common-options';
import { readGappySamples, requireFewerCells } from '@core/families/matrices/gappy';
import type { GappySamples } from '@core/families/matrices/gappy';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { kindOfValues } from '@core/data/prepare/diagnose';
import { rowMoments } from '@core/data/prepare/moments';
import { counted } from '@core/data/text';
import type { Matrix } from '@core/numeric/matrix';
import { dot, mean } from '@core/numeric/vector';
import type { Options } from './options';

export interface Input extends GappySamples {
  /** The numbers of processes to try, ascending. */
  ks: number[];
}

/** Per feature. */
export interface Scaling {
  centres: Float64Array;
  spreads: Float64Array;
}

const MOST_CELLS = 5_000_000;
const AUTOMATIC_K: [number, number] = [1, 8];
const ITEMS_PER_PROCESS = 3;
const MANY_ZEROS = 0.2;

export function readInput(data: Dataset, { k, blendsOf }: Options): Input {
  const { matrix, gaps, warnings } = readGappySamples(data);
  requireFewerCells(matrix, MOST_CELLS);
  const items = blendsOf === 'samples' ? matrix.values.columns : matrix.values.rows;
  const most = Math.floor(items / ITEMS_PER_PROCESS);
  const ks = valuesOfK(k, AUTOMATIC_K).filter((count) => count <= most);
  const limit = `${matrix.name} has ${items} usable ${blendsOf}, enough for at most ${counted(most, 'process', 'processes')}.`;
  if (ks.length === 0) {
    throw new InputError('too-small', `${limit} Ask for fewer, or add data.`, { option: 'k' });
  }
  if (k && k[1] > most) warnings.push(limit);
  if (['counts', 'unlogged'].includes(kindOfValues(matrix.values))) {
    warnings.push(
      'The values have a long upper tail, and the model expects a bell shape. Unless they are already logged, take logarithms first.',
    );
  }
  if (mean(matrix.values.values.map((value) => +(value === 0))) > MANY_ZEROS) {
    warnings.push(
      'Many values are exactly zero, and processes will form around those. For yes/no data or sparse counts, use the latent block model.',
    );
  }
  return { matrix, gaps, warnings, ks };
}

/** Without `standardise` all features share one scale, so that the priors still hold in any units. */
export function measureScaling(values: Matrix, standardise: boolean): Scaling {
  const { means, spreads } = rowMoments(values);
  if (standardise) return { centres: means, spreads };
  const typical = Math.sqrt(dot(spreads, spreads) / spreads.length);
  return { centres: means.fill(0), spreads: spreads.fill(typical) };
}
