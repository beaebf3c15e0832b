import { copyMatrix, matrixOf, rowOf } from '../../numeric/matrix';
import { indices, mean, order, present, standardDeviation } from '../../numeric/vector';
import { selectFeatures, type Dataset } from '../dataset';
import type { OptionValues } from '../options';
import { resolveOptions } from '../resolve-options';
import { preparationOptions } from './options';
import type { PreparationAdvice, PreparationStep } from './types';

export { preparationOptions };

export interface FittedPreparation {
  featureIds: string[];
  log2: boolean;
  scale: boolean;
  means: number[];
  spreads: number[];
}

export interface Prepared {
  data: Dataset;
  fitted: FittedPreparation;
  steps: PreparationStep[];
  warnings: string[];
}

export function prepare(
  data: Dataset,
  given: OptionValues,
  outcomes: readonly string[] = [],
): Prepared {
  const { log2, scale, topVariable } = resolveOptions(preparationOptions, given);
  void outcomes;
  if (data.shape === 'table')
    return {
      data,
      fitted: { featureIds: [], log2, scale, means: [], spreads: [] },
      steps: [],
      warnings: [],
    };
  const values = copyMatrix(data.matrix.values);
  if (log2) values.values = values.values.map(Math.log2);
  const rows = indices(values.rows).map((row) => present(rowOf(values, row)));
  const spreads = rows.map(standardDeviation);
  const kept = order(spreads, 'down')
    .slice(0, topVariable ?? Infinity)
    .sort((a, b) => a - b);
  const { featureIds } = selectFeatures(data.matrix, kept);
  const fitted = {
    featureIds,
    log2,
    scale,
    means: kept.map((row) => mean(rows[row])),
    spreads: kept.map((row) => spreads[row]),
  };
  return { data: applyPreparation(fitted, data).data, fitted, steps: [], warnings: [] };
}

export function applyPreparation(
  fitted: FittedPreparation,
  data: Dataset,
  request: { needed?: string[]; rescale?: boolean } = {},
): { data: Dataset; absent: string[]; warnings: string[] } {
  if (data.shape === 'table') return { data, absent: [], warnings: [] };
  const positions = new Map(data.matrix.featureIds.map((id, row) => [id, row]));
  const rows = fitted.featureIds.map((id) => positions.get(id) ?? -1);
  const { columns, values: cells } = data.matrix.values;
  const values = matrixOf(rows.length, columns, (row, column) => {
    const raw = cells[rows[row] * columns + column];
    const value = rows[row] < 0 ? fitted.means[row] : fitted.log2 ? Math.log2(raw) : raw;
    return fitted.scale ? (value - fitted.means[row]) / (fitted.spreads[row] || 1) : value;
  });
  const absent = (request.needed ?? fitted.featureIds).filter((id) => !positions.has(id));
  const matrix = {
    name: data.matrix.name,
    sampleIds: data.matrix.sampleIds,
    featureIds: fitted.featureIds,
    values,
  };
  return { data: { ...data, matrix }, absent, warnings: [] };
}

export function suggestPreparation(data: Dataset, family: string): PreparationAdvice {
  const many = data.shape === 'matrix' && family !== 'subtyping' && data.matrix.values.rows > 2000;
  const reason = 'Features that hardly vary add noise and time.';
  return {
    diagnosis: '',
    suggestions: many ? [{ option: 'topVariable', value: 2000, reason }] : [],
  };
}
