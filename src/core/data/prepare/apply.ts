import { rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { indices, median } from '../../numeric/vector';
import { selectFeatures, selectGeneNames, type Dataset, type FeatureMatrix } from '../dataset';
import { InputError } from '../errors';
import type { Table } from '../table';
import { counted, formatCount, formatNumber, listed } from '../text';
import { batchesOf } from './batch-model';
import { correctBatches } from './batches';
import { applyLogCpm, librarySizes } from './counts';
import { fillRows, rowMoments, standardiseRows } from './moments';
import { fillFromNeighbours } from './neighbours';
import { matchQuantiles, takeLog2 } from './transform';
import type { FittedBatches, FittedPreparation } from './types';

const MOST_ABSENT = 0.2;
const RESCALING_SAMPLES = { fewest: 3, comfortable: 20 };

export interface ApplyRequest {
  /** The features that the model uses; by default, all. */
  needed?: string[];
  rescale?: boolean;
}

export interface Applied {
  data: Dataset;
  absent: string[];
  warnings: string[];
}

/** A copy with exactly these features; those that the matrix lacks are all gaps. */
function withFeatures(matrix: FeatureMatrix, featureIds: string[]): FeatureMatrix {
  const positions = new Map(matrix.featureIds.map((id, row) => [id, row]));
  const rows = featureIds.map((id) => positions.get(id) ?? -1);
  const values = zeros(rows.length, matrix.values.columns);
  rows.forEach((row, at) =>
    row < 0 ? rowOf(values, at).fill(NaN) : rowOf(values, at).set(rowOf(matrix.values, row)),
  );
  return { ...matrix, featureIds, values, ...selectGeneNames(matrix, rows) };
}

/** The steps that work sample by sample, each with its training parameters. */
function normalised(
  fitted: FittedPreparation,
  given: FeatureMatrix,
  has: Set<string>,
  warnings: string[],
): FeatureMatrix {
  const matrix = withFeatures(given, fitted.basis ?? fitted.featureIds);
  const found = indices(matrix.values.rows).filter((row) => has.has(matrix.featureIds[row]));
  if (fitted.cpm)
    applyLogCpm(matrix.values, librarySizes(selectFeatures(matrix, found)), fitted.cpm);
  if (fitted.log) {
    takeLog2(
      matrix,
      fitted.log,
      'The model was fitted to unlogged positive values, and needs new data of that kind.',
    );
  }
  if (fitted.quantiles) matchQuantiles(matrix.values, fitted.quantiles);
  if (!fitted.basis) return matrix;
  if (found.length < (1 - MOST_ABSENT) * fitted.basis.length) {
    warnings.push(
      `${given.name} has only ${formatCount(found.length)} of the ${counted(fitted.basis.length, 'feature')} over which ` +
        'the training samples were normalised, so its normalisation may be biased. Use the unfiltered file if you have it.',
    );
  }
  return withFeatures(matrix, fitted.featureIds);
}

function removeKnownBatches(
  values: Matrix,
  clinical: Table | null,
  fitted: FittedBatches,
): string[] {
  const { column, levels } = fitted;
  const named = clinical?.columns.find(({ name }) => name === column);
  const batches = named ? batchesOf(named, levels) : [];
  const known = batches.filter((batch) => batch >= 0).length;
  correctBatches(values, batches, fitted);
  if (known === values.columns) return [];
  return [
    `No batch correction was applied to ${counted(values.columns - known, 'sample')} that the column ` +
      `"${column}" does not place in a training batch. Any effect of their own batch remains.`,
  ];
}

function rescaleRows({ name, values }: FeatureMatrix, fitted: FittedPreparation): string[] {
  if (values.columns < RESCALING_SAMPLES.fewest) {
    throw new InputError(
      'too-small',
      `${name} has ${counted(values.columns, 'sample')}, too few to estimate each feature's mean and spread for rescaling.`,
    );
  }
  const { means, spreads } = rowMoments(values);
  standardiseRows(values, means, spreads);
  for (let row = 0; row < values.rows; row++) {
    const cells = rowOf(values, row);
    for (let at = 0; at < cells.length; at++)
      cells[at] = fitted.means[row] + cells[at] * fitted.spreads[row];
  }
  const few =
    values.columns < RESCALING_SAMPLES.comfortable
      ? `, which ${values.columns} samples can hardly ensure`
      : '';
  return [
    `Each feature was brought to its training mean and spread. This assumes that the new samples are a similar mix of cases${few}.`,
  ];
}

/** Compares the typical feature with its training self, allowing for chance in a small set. */
function scaleWarnings(
  { name, values }: FeatureMatrix,
  fitted: FittedPreparation,
  rows: number[],
): string[] {
  const { means, spreads } = rowMoments(values);
  const usable = rows.filter((row) => fitted.spreads[row] > 0 && !Number.isNaN(means[row]));
  const shift = median(
    usable.map((row) => Math.abs(means[row] - fitted.means[row]) / fitted.spreads[row]),
  );
  const ratio = median(usable.map((row) => spreads[row] / fitted.spreads[row]));
  const shifted = shift > 0.8 + 2 / Math.sqrt(values.columns);
  const stretched = values.columns >= 10 && (ratio > 2 || ratio < 0.4);
  if (!shifted && !stretched) return [];
  const sign = shifted
    ? `lies ${formatNumber(shift, 2)} standard deviations from its training mean`
    : `has ${formatNumber(ratio, 2)} times its training spread`;
  return [
    `${name} seems to be on a different scale from the training data: the typical feature ${sign}. ` +
      'Predictions may be wrong. If it comes from another platform, rescale it to the training data.',
  ];
}

function fillGaps(values: Matrix, fitted: FittedPreparation, gaps: number): string[] {
  if (fitted.allowsGaps) return [];
  if (fitted.neighbours) fillFromNeighbours(values, fitted.neighbours);
  fillRows(values, fitted.medians ?? fitted.means);
  const source = fitted.neighbours
    ? 'from the features that were nearest in training'
    : `with the training ${fitted.medians ? 'median' : 'mean'}`;
  return gaps > 0 ? [`Filled ${counted(gaps, 'missing value')} ${source}.`] : [];
}

function absenceWarnings(name: string, absent: string[], needed: number): string[] {
  if (absent.length === 0) return [];
  const lacks = `${name} lacks ${formatCount(absent.length)} of the ${counted(needed, 'feature')} that the model needs (${listed(absent)})`;
  if (absent.length <= MOST_ABSENT * needed) return [`${lacks}. Their training means were used.`];
  throw new InputError(
    'absent-features',
    `${lacks}, which is over ${100 * MOST_ABSENT}%. Check that it uses the same kind of feature id, and that it is the right way round.`,
  );
}

/** Returns exactly the training features, in their order, prepared with the training parameters. */
export function applyPreparation(
  fitted: FittedPreparation,
  data: Dataset,
  request: ApplyRequest = {},
): Applied {
  if (data.shape === 'table') return { data, absent: [], warnings: [] };
  const { featureIds } = fitted;
  const has = new Set(data.matrix.featureIds);
  const needed = new Set(request.needed ?? featureIds);
  const absent = [...needed].filter((id) => !has.has(id));
  const warnings = absenceWarnings(data.matrix.name, absent, needed.size);

  const matrix = normalised(fitted, data.matrix, has, warnings);
  const { values } = matrix;
  if (fitted.batches) warnings.push(...removeKnownBatches(values, data.clinical, fitted.batches));
  const used = indices(values.rows).filter(
    (row) => needed.has(featureIds[row]) && has.has(featureIds[row]),
  );
  warnings.push(
    ...(request.rescale ? rescaleRows(matrix, fitted) : scaleWarnings(matrix, fitted, used)),
  );
  const gaps = used.reduce(
    (total, row) => total + rowOf(values, row).filter(Number.isNaN).length,
    0,
  );
  warnings.push(...fillGaps(values, fitted, gaps));
  featureIds.forEach((id, row) => has.has(id) || rowOf(values, row).fill(fitted.means[row]));
  if (fitted.scale) standardiseRows(values, fitted.means, fitted.spreads);
  return { data: { ...data, matrix }, absent, warnings };
}
