import { chiSquaredTail } from '../../numeric/distributions';
import { rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { mean, present, sum } from '../../numeric/vector';
import { InputError } from '../errors';
import { hasConflict } from '../merge-rows';
import { namesOnlyIds } from '../read/names';
import { findColumn, levelsOf, type Column, type Table } from '../table';
import { counted, formatPercent, listed } from '../text';
import type { FittedBatches } from './types';

/** A warning needs batch to explain this share of a column, and more than chance would. */
const CONFOUNDING = { share: 0.05, p: 0.05, whateverTheP: 0.5 };
/** Numbers with no more distinct values than this may be codes, as for diagnoses 1, 2 and 3. */
const MOST_CODES = 10;
const MOST_NAMED = 10;

function refuse(message: string): InputError {
  return new InputError('bad-batch', message, { option: 'removeBatch' });
}

/** Each sample's position among the levels, or -1. */
export function batchesOf({ cells }: Column, levels: string[]): number[] {
  return cells.map((cell) => (cell === null ? -1 : levels.indexOf(cell)));
}

/** Batch means and sizes, over the values that are there. */
function batchMeans(values: ArrayLike<number>, batches: number[], levels: number) {
  const totals = new Float64Array(levels);
  const sizes = new Float64Array(levels);
  for (let at = 0; at < values.length; at++) {
    if (Number.isNaN(values[at])) continue;
    totals[batches[at]] += values[at];
    sizes[batches[at]]++;
  }
  return { means: totals.map((total, level) => total / sizes[level]), sizes };
}

/** As limma's removeBatchEffect: each batch is moved to the unweighted mean of the batch means. */
export function fitBatches(
  matrix: Matrix,
  clinical: Table,
  name: string,
): { fitted: FittedBatches; warnings: string[] } {
  const column = findColumn(clinical, name);
  const place = `${clinical.name}, column "${name}"`;
  const unknown = column.cells.indexOf(null);
  if (unknown >= 0) {
    throw refuse(
      `${place} gives no batch for "${clinical.columns[0].cells[unknown]}". Fill it in, or leave that sample out.`,
    );
  }
  const counts = levelsOf(column);
  const single = counts.filter(({ count }) => count === 1).length;
  if (counts.length < 2)
    throw refuse(`${place} has only one batch, so there is nothing to remove.`);
  if (single > matrix.columns / 2) {
    throw refuse(
      `${place} puts most samples in a batch of their own. Choose a column that names batches.`,
    );
  }
  const levels = counts.map(({ value }) => value);
  const batches = batchesOf(column, levels);
  const shifts = zeros(matrix.rows, levels.length);
  for (let row = 0; row < matrix.rows; row++) {
    const { means } = batchMeans(rowOf(matrix, row), batches, levels.length);
    const centre = mean(present(means));
    shifts.values.set(
      means.map((value) => value - centre || 0),
      row * levels.length,
    );
  }
  const lonely = `${place} has ${counted(single, 'batch', 'batches')} of one sample. Batch removal erases all that is particular to such a sample.`;
  return { fitted: { column: name, levels, shifts }, warnings: single > 0 ? [lonely] : [] };
}

/** In place; a sample in no known batch is left as it is. */
export function subtractBatches(
  { rows, columns, values }: Matrix,
  batches: number[],
  shifts: Matrix,
): void {
  for (let row = 0; row < rows; row++) {
    const ofRow = rowOf(shifts, row);
    for (let sample = 0; sample < columns; sample++) {
      if (batches[sample] >= 0) values[row * columns + sample] -= ofRow[batches[sample]];
    }
  }
}

/** A column as amounts, as one indicator per category, or both; neither for ids and free text. */
function codingsOf(column: Column): ArrayLike<number>[][] {
  const levels = levelsOf(column);
  const filled = sum(levels.map(({ count }) => count));
  const repeats = levels.length <= Math.max(2, filled / 2);
  const isCategory = repeats && (column.type === 'text' || levels.length <= MOST_CODES);
  const indicators = () =>
    levels.map(({ value }) =>
      column.cells.map((cell) => (cell === null ? NaN : +(cell === value))),
    );
  if (levels.length < 2 || hasConflict(column)) return [];
  return [
    ...(column.type === 'text' ? [] : [[column.numbers]]),
    ...(isCategory ? [indicators()] : []),
  ];
}

/** The share of the variation that lies between batches; 0 unless it is worth a warning. */
function confoundedShare(
  coding: ArrayLike<number>[],
  batches: number[],
  levels: number,
  threshold: number,
): number {
  let between = 0;
  let total = 0;
  for (const values of coding) {
    const centre = mean(present(values));
    const { means, sizes } = batchMeans(values, batches, levels);
    between += sum(means.map((value, level) => sizes[level] * (value - centre) ** 2 || 0));
    total += sum(present(values).map((value) => (value - centre) ** 2));
  }
  const share = between / total;
  if (!(share >= CONFOUNDING.share)) return 0;
  const { sizes } = batchMeans(coding[0], batches, levels);
  const [free, degrees] = [sum(sizes) - 1, sizes.filter(Boolean).length - 1];
  const contrasts = Math.max(1, coding.length - 1);
  const p = chiSquaredTail(free * contrasts * share, contrasts * degrees);
  // Many small batches explain much of any column.
  const beyondChance = (share * free - degrees) / (free - degrees);
  return p < threshold || beyondChance >= CONFOUNDING.whateverTheP ? share : 0;
}

/** Every clinical column is looked at. All but the `outcomes` share one allowance for chance. */
export function confoundingWarnings(
  clinical: Table,
  { column, levels }: FittedBatches,
  outcomes: readonly string[],
): string[] {
  const batches = batchesOf(findColumn(clinical, column), levels);
  const compared = clinical.columns
    .slice(1)
    .filter(({ name }) => name !== column && !namesOnlyIds(name))
    .map((other) => ({ name: other.name, codings: codingsOf(other) }))
    .filter(({ codings }) => codings.length > 0);
  const confounded = compared
    .map(({ name, codings }) => {
      const threshold = CONFOUNDING.p / (outcomes.includes(name) ? 1 : compared.length);
      const shares = codings.map((one) => confoundedShare(one, batches, levels.length, threshold));
      return { name, share: Math.max(...shares) };
    })
    .filter(({ share }) => share > 0)
    .sort((a, b) => b.share - a.share);
  const warnings = confounded
    .filter(({ name }) => outcomes.includes(name))
    .map(
      ({ name, share }) =>
        `The batch ("${column}") is confounded with the outcome: it explains ${formatPercent(share)} of the variation in ` +
        `"${name}". Removing batch differences also removes real differences linked to the outcome, and keeping them can create false ones.`,
    );
  const others = confounded
    .filter(({ name }) => !outcomes.includes(name))
    .map(({ name, share }) => `"${name}" (${formatPercent(share)})`);
  if (others.length === 0) return warnings;
  return [
    ...warnings,
    `The batch ("${column}") is confounded with ${listed(others, MOST_NAMED)}; in brackets is the share of the ` +
      'column’s variation that lies between batches. Removing batch differences also removes real differences linked to ' +
      'such a column, and the checks cannot notice the loss. Unless it only describes how the samples were handled, ' +
      'compare the results with and without batch removal.',
  ];
}
