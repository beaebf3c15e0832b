import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import { preparationOptions, prepare } from '@core/data/prepare';
import { resolveOptions } from '@core/data/resolve-options';
import { checkResult } from '@core/evidence';
import { Random } from '@core/numeric/random';

/** Prepares and fits in this process, giving what `evidence` works from. */
export async function runOf(method, raw, options = {}, { seed = 1, steps = {} } = {}) {
  const preparation = resolveOptions(preparationOptions, steps);
  const { data } = prepare(raw, preparation);
  const fitted = await fitMethod(method, data, options, new Context(new Random(seed)));
  const groupName = (group) => `${method.groupNoun ?? 'Group'} ${group}`;
  return { ...fitted, method, seed, raw, data, preparation, groupName };
}

export function checksOf(run) {
  return checkResult(run, new Context(new Random(run.seed, 'checks')));
}

/** The block with this id, among the sections. */
export function blockOf(sections, id) {
  return sections.flatMap(({ blocks }) => blocks).find((block) => block.id === id);
}

/** A table's rows, keyed by the titles of its columns. */
export function recordsOf({ columns, rows }) {
  return rows.map((row) => Object.fromEntries(columns.map(({ title }, at) => [title, row[at]])));
}

/** "7 strata, 3 nothing". */
export function tallied(words) {
  const times = (word) => words.filter((one) => one === word).length;
  return (
    [...new Set(words)]
      .sort()
      .map((word) => `${times(word)} ${word}`)
      .join(', ') || 'not run'
  );
}
