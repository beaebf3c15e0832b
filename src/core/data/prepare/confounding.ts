import { chiSquaredTail } from '../../numeric/distributions';
import { mean, present, sum } from '../../numeric/vector';
import { hasConflict } from '../merge-rows';
import { namesOnlyIds } from '../read/names';
import { findColumn, levelsOf, type Column, type Table } from '../table';
import { formatPercent, listed } from '../text';
import { batchesOf, batchMeans } from './batch-model';
import type { FittedBatches } from './types';

/** A warning needs batch to explain this share of a column, and more than chance would. */
const CONFOUNDING = { share: 0.05, p: 0.05, whateverTheP: 0.5 };
/** Numbers with no more distinct values than this may be codes, as for diagnoses 1, 2 and 3. */
const MOST_CODES = 10;
const MOST_NAMED = 10;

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
  protectedColumns: readonly string[],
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
  const named = (isProtected: boolean) =>
    confounded
      .filter(({ name }) => !outcomes.includes(name))
      .filter(({ name }) => protectedColumns.includes(name) === isProtected)
      .map(({ name, share }) => `"${name}" (${formatPercent(share)})`);
  const [uneven, others] = [named(true), named(false)];
  if (uneven.length > 0) {
    warnings.push(
      `The batches of "${column}" differ in the protected ${listed(uneven, MOST_NAMED)}; in brackets is the share of its ` +
        'variation that lies between batches. The correction then writes its own errors into the data as differences ' +
        'in such a column, so any link between it and the result is overstated.',
    );
  }
  if (others.length === 0) return warnings;
  return [
    ...warnings,
    `The batch ("${column}") is confounded with ${listed(others, MOST_NAMED)}; in brackets is the share of the ` +
      'column’s variation that lies between batches. Removing batch differences also removes real differences linked to ' +
      'such a column, and the checks cannot notice the loss. Unless it only describes how the samples were handled, ' +
      'compare the results with and without batch removal.',
  ];
}
