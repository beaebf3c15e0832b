import { rowOf, rowRange, selectRows, transpose, zeros, type Matrix } from '../../numeric/matrix';
import { mean, present } from '../../numeric/vector';
import { codeCovariates, encodeCovariates, type CovariateCoding } from '../covariates';
import { InputError } from '../errors';
import { findColumn, levelsOf, type Table } from '../table';
import { counted, listed } from '../text';
import { batchesOf, featureFitter, withinBatches, type BatchDesign } from './batch-model';
import { combat, FEWEST_FOR_COMBAT } from './combat';
import { confoundingWarnings } from './confounding';
import type { PreparationSettings } from './options';
import type { BatchCorrection, FittedBatches } from './types';

function refuse(message: string, option: keyof PreparationSettings = 'removeBatch'): InputError {
  return new InputError('bad-batch', message, { option });
}

const placeOf = (clinical: Table, name: string) => `${clinical.name}, column "${name}"`;

function requireFilled(clinical: Table, name: string, what: 'batch' | 'value'): void {
  const { cells } = findColumn(clinical, name);
  const unknown = clinical.columns[0].cells.filter((_, at) => cells[at] === null);
  if (unknown.length === 0) return;
  throw refuse(
    `${placeOf(clinical, name)} gives no ${what} for ${listed(unknown.map((id) => `"${id}"`))}. ` +
      `Fill it in, or leave ${unknown.length > 1 ? 'those samples' : 'that sample'} out.`,
    what === 'batch' ? 'removeBatch' : 'protect',
  );
}

function readBatches(clinical: Table, name: string) {
  requireFilled(clinical, name, 'batch');
  const column = findColumn(clinical, name);
  const counts = levelsOf(column);
  const place = placeOf(clinical, name);
  if (counts.length < 2)
    throw refuse(`${place} has only one batch, so there is nothing to remove.`);
  if (counts.filter(({ count }) => count === 1).length > column.cells.length / 2) {
    throw refuse(
      `${place} puts most samples in a batch of their own. Choose a column that names batches.`,
    );
  }
  const levels = counts.map(({ value }) => value);
  return { levels, batches: batchesOf(column, levels), sizes: counts.map(({ count }) => count) };
}

/** Refuses the first protected column whose effect cannot be told from the batches'. */
function checkSeparable(
  clinical: Table,
  batch: string,
  design: BatchDesign,
  codings: CovariateCoding[],
): void {
  let end = 0;
  for (const { column, levels } of codings) {
    const place = placeOf(clinical, column);
    if (levelsOf(findColumn(clinical, column)).length < 2)
      throw refuse(`${place} has only one value, so there is nothing to protect.`, 'protect');
    const start = end;
    end += levels ? levels.length - 1 : 1;
    const isSeparable = (from: number) =>
      withinBatches({ ...design, terms: rowRange(design.terms, from, end) });
    if (isSeparable(0)) continue;
    throw refuse(
      isSeparable(start)
        ? `${place} follows from the batches and the other protected columns, so their effects cannot be told apart. Protect fewer columns.`
        : `${place} is wholly confounded with the batch ("${batch}"): some of its differences occur only between batches, ` +
            'so no correction can remove the one and keep the other. Analyse the data without batch removal, or one batch at a time.',
      'protect',
    );
  }
}

/** In place; a sample in no known batch is left as it is. No protected column is looked at. */
export function correctBatches(
  { rows, columns, values }: Matrix,
  batches: number[],
  { shifts, stretch }: Pick<FittedBatches, 'shifts' | 'stretch'>,
): void {
  for (let row = 0; row < rows; row++) {
    for (let sample = 0; sample < columns; sample++) {
      if (batches[sample] < 0) continue;
      const [cell, own] = [row * columns + sample, row * shifts.columns + batches[sample]];
      values[cell] -= shifts.values[own];
      if (!stretch) continue;
      const centre = stretch.centres.values[own];
      values[cell] = centre + (values[cell] - centre) / stretch.scales.values[own];
    }
  }
}

/** As limma's removeBatchEffect: each batch is moved to the unweighted mean of the batch levels. */
function removeMeans(matrix: Matrix, design: BatchDesign): BatchCorrection {
  const fit = featureFitter(design);
  const shifts = zeros(matrix.rows, design.sizes.length);
  let uncorrected = 0;
  for (let row = 0; row < matrix.rows; row++) {
    const levels = fit(rowOf(matrix, row))?.levels;
    if (!levels) {
      uncorrected++;
      continue;
    }
    const centre = mean(present(levels));
    rowOf(shifts, row).set(levels.map((level) => level - centre || 0));
  }
  correctBatches(matrix, design.batches, { shifts });
  return { shifts, uncorrected };
}

export function selectBatchRows(fitted: FittedBatches, rows: number[]): FittedBatches {
  const { shifts, stretch } = fitted;
  const kept = (part: Matrix) => selectRows(part, rows);
  return {
    ...fitted,
    shifts: kept(shifts),
    ...(stretch && { stretch: { centres: kept(stretch.centres), scales: kept(stretch.scales) } }),
  };
}

function describeRemoval(
  name: string,
  { sizes }: BatchDesign,
  codings: CovariateCoding[],
  isCombat: boolean,
): string {
  const what = isCombat && !sizes.includes(1) ? 'mean and variance' : 'mean';
  const how = isCombat ? ' by parametric ComBat (Johnson, Li and Rabinovic 2007)' : '';
  const kept = codings.map(
    ({ column, levels }) =>
      `"${column}" (${levels ? `${levels.length} categories` : 'as an amount'})`,
  );
  const keeping =
    kept.length > 0 ? `, keeping those that go with ${listed(kept, kept.length)}` : '';
  return `Removed each feature's differences in ${what} between the ${sizes.length} batches of "${name}"${how}${keeping}.`;
}

function removalWarnings(
  place: string,
  { sizes }: BatchDesign,
  uncorrected: number,
  isCombat: boolean,
): string[] {
  const single = sizes.filter((size) => size === 1).length;
  const consequence = isCombat
    ? 'Such a batch has no variance, so ComBat corrected only the means, in every batch.'
    : 'Batch removal erases all that is particular to such a sample.';
  const cause = isCombat ? 'no variation within some batch, or too many gaps' : 'too many gaps';
  return [
    single > 0 &&
      `${place} has ${counted(single, 'batch', 'batches')} of one sample. ${consequence}`,
    uncorrected > 0 &&
      `Batch differences remain in ${counted(uncorrected, 'feature')} with ${cause}.`,
  ].filter((warning) => warning !== false);
}

/** Corrects `matrix` in place. `outcomes` are the columns that will guide the fit. */
export function removeBatches(
  matrix: Matrix,
  clinical: Table,
  settings: PreparationSettings & { removeBatch: string },
  outcomes: readonly string[],
): { fitted: FittedBatches; effect: string; warnings: string[] } {
  const { removeBatch: name, protectCategories } = settings;
  const protect = [...new Set([...settings.protect, ...protectCategories])];
  const outcome = protect.find((column) => outcomes.includes(column));
  if (outcome !== undefined) {
    throw refuse(
      `"${outcome}" is the outcome, so it cannot be protected: it would enter the corrected values, which would then seem to predict it. Take it out of the protected columns.`,
      'protect',
    );
  }
  const { levels, batches, sizes } = readBatches(clinical, name);
  for (const column of protect) requireFilled(clinical, column, 'value');
  const codings = codeCovariates(clinical, protect, protectCategories);
  const design = { batches, sizes, terms: transpose(encodeCovariates(clinical, codings)) };
  checkSeparable(clinical, name, design, codings);
  const isCombat = settings.batchMethod === 'combat';
  const correction = (isCombat ? combat : removeMeans)(matrix, design);
  if (!correction) {
    throw refuse(
      `ComBat learns from the differences among features, and needs at least ${FEWEST_FOR_COMBAT} unlike ones that vary within every batch. Remove the batch means instead.`,
      'batchMethod',
    );
  }
  const { uncorrected, ...parameters } = correction;
  const fitted = { column: name, levels, ...parameters };
  return {
    fitted,
    effect: describeRemoval(name, design, codings, isCombat),
    warnings: [
      ...removalWarnings(placeOf(clinical, name), design, uncorrected, isCombat),
      ...confoundingWarnings(clinical, fitted, outcomes, protect),
    ],
  };
}
