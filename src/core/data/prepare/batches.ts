import { chiSquaredTail } from '../../numeric/distributions';
import { rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { mean, present, sum } from '../../numeric/vector';
import { InputError } from '../errors';
import { findColumn, levelsOf, type Column, type Table } from '../table';
import { counted, formatPercent } from '../text';
import type { FittedBatches } from './types';

/** A warning needs batch to explain this share of the outcome, and more than chance would. */
const CONFOUNDING = { share: 0.05, p: 0.05, whateverTheP: 0.5 };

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

/** The share of the outcome's variation that lies between batches, when it is worth a warning. */
function confoundedShare(outcome: Column, batches: number[], levels: number): number | null {
  const categories = outcome.type === 'text' ? levelsOf(outcome) : null;
  const codings = categories?.map(({ value }) =>
    outcome.cells.map((cell) => (cell === null ? NaN : +(cell === value))),
  ) ?? [outcome.numbers];
  let between = 0;
  let total = 0;
  for (const values of codings) {
    const centre = mean(present(values));
    const { means, sizes } = batchMeans(values, batches, levels);
    between += sum(means.map((value, level) => sizes[level] * (value - centre) ** 2 || 0));
    total += sum(present(values).map((value) => (value - centre) ** 2));
  }
  const share = between / total;
  if (!(share >= CONFOUNDING.share)) return null;
  const contrasts = Math.max(1, codings.length - 1);
  const p = chiSquaredTail(
    (present(codings[0]).length - 1) * contrasts * share,
    contrasts * (levels - 1),
  );
  return p < CONFOUNDING.p || share >= CONFOUNDING.whateverTheP ? share : null;
}

export function confoundingWarnings(
  clinical: Table,
  { column, levels }: FittedBatches,
  outcomes: readonly string[],
): string[] {
  const batches = batchesOf(findColumn(clinical, column), levels);
  return clinical.columns
    .filter(({ name }) => outcomes.includes(name))
    .flatMap((outcome) => {
      const share = confoundedShare(outcome, batches, levels.length);
      if (share === null) return [];
      return (
        `The batch ("${column}") is confounded with the outcome: it explains ${formatPercent(share)} of the variation in ` +
        `"${outcome.name}". Removing batch differences also removes real differences linked to the outcome, and keeping them can create false ones.`
      );
    });
}
