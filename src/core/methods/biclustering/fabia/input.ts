import type { MethodInput } from '@core/analysis/method';
import {
  asMatrixData,
  dropConstantFeatures,
  requireComplete,
  requireSize,
  type Dataset,
  type FeatureMatrix,
} from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import type { FabiaOptions } from './options';

export interface FabiaInput extends MethodInput {
  matrix: FeatureMatrix;
}

const FEWEST_FEATURES = 4;
const FEWEST_SAMPLES = 6;
/** A working copy must fit in the kernels' memory, with room to spare. */
const MOST_CELLS = 100e6;

/** With more terms than this, the model could reproduce the matrix exactly. */
export function mostTerms({ values }: FeatureMatrix): number {
  return Math.min(values.rows, values.columns) - 2;
}

export function readInput(data: Dataset, { k }: FabiaOptions): FabiaInput {
  const given = asMatrixData(data).matrix;
  requireSize(given, FEWEST_FEATURES, FEWEST_SAMPLES);
  requireComplete(given);
  const { matrix, warnings } = dropConstantFeatures(given);
  requireSize(matrix, FEWEST_FEATURES, FEWEST_SAMPLES);
  const { rows, columns } = matrix.values;
  const size = `${counted(rows, 'feature')} and ${counted(columns, 'sample')}`;
  if (rows * columns > MOST_CELLS) {
    const message = `${matrix.name} has ${size}, too many for FABIA. Keep only the most variable features.`;
    throw new InputError('too-large', message, { option: 'topVariable' });
  }
  const most = mostTerms(matrix);
  if (k && k[1] > most) {
    warnings.push(
      `With ${size}, at most ${counted(most, 'bicluster')} could be sought, not ${k[1]}.`,
    );
  }
  return { matrix, warnings };
}
