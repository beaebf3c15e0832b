import {
  asMatrixData,
  dropConstantFeatures,
  requireComplete,
  requireSize,
  selectFeatures,
  type Dataset,
  type FeatureMatrix,
} from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted, formatPercent, listed } from '@core/data/text';
import { rowsOf } from '@core/numeric/matrix';
import { argMax, sum, variance } from '@core/numeric/vector';
import type { MethodInput } from '@core/analysis/method';

/** A complete matrix whose features all vary. */
export interface Samples extends MethodInput {
  matrix: FeatureMatrix;
}

export interface SampleLimits {
  fewestSamples?: number;
  fewestFeatures?: number;
  /** For a method whose time or memory grows with the square of the samples. */
  mostSamples?: number;
  /** The result is the same in any units, so unequal spreads need no warning. */
  scaleFree?: boolean;
}

const DOMINANT_SHARE = 0.8;
const FEWEST_TO_DOMINATE = 3;

function dominanceWarnings({ featureIds, values }: FeatureMatrix): string[] {
  const variances = rowsOf(values).map(variance);
  const widest = argMax(variances);
  const share = variances[widest] / sum(variances);
  if (values.rows < FEWEST_TO_DOMINATE || share < DOMINANT_SHARE) return [];
  return [
    `"${featureIds[widest]}" holds ${formatPercent(share)} of all the variance, so it largely ` +
      'decides the result. If the features are in different units, scale them first.',
  ];
}

export function readSamples(data: Dataset, limits: SampleLimits = {}): Samples {
  const { fewestSamples = 4, fewestFeatures = 1, mostSamples = Infinity } = limits;
  const whole = asMatrixData(data).matrix;
  requireSize(whole, fewestFeatures, fewestSamples);
  if (whole.sampleIds.length > mostSamples) {
    throw new InputError(
      'too-large',
      `${whole.name} has ${counted(whole.sampleIds.length, 'sample')}, and this method can take ` +
        `${counted(mostSamples, 'sample')}. Check that the samples are not the features, or choose another method.`,
    );
  }
  requireComplete(whole);
  const { matrix, warnings } = dropConstantFeatures(whole);
  requireSize(matrix, fewestFeatures, fewestSamples);
  return {
    matrix,
    warnings: [...warnings, ...(limits.scaleFree ? [] : dominanceWarnings(matrix))],
  };
}

/** New samples, with a model's features in the model's order, and any gaps that they have. */
export function selectModelFeatures(data: Dataset, featureIds: string[]): FeatureMatrix {
  const whole = asMatrixData(data).matrix;
  const rowById = new Map(whole.featureIds.map((id, row) => [id, row]));
  const absent = featureIds.filter((id) => !rowById.has(id));
  if (absent.length > 0) {
    throw new InputError(
      'missing-features',
      `${whole.name} lacks ${counted(absent.length, 'feature')} that the model needs: ${listed(absent)}.`,
    );
  }
  return selectFeatures(
    whole,
    featureIds.flatMap((id) => rowById.get(id) ?? []),
  );
}

/** The same, for a method that cannot take gaps. */
export function readNewSamples(data: Dataset, featureIds: string[]): FeatureMatrix {
  const matrix = selectModelFeatures(data, featureIds);
  requireComplete(matrix);
  return matrix;
}

/** "CD3D (38319_at)" where the symbol is known. */
export function featureLabel({ featureIds, symbols }: FeatureMatrix, row: number): string {
  const symbol = symbols?.[row];
  return symbol && symbol !== featureIds[row] ? `${symbol} (${featureIds[row]})` : featureIds[row];
}
