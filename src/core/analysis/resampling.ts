import { formatCount } from '../data/text';
import type { Random } from '../numeric/random';
import { indices } from '../numeric/vector';
import { defineTask, type Context, type TaskItem } from './tasks';

/**
 * The runner of bootstraps and of draws from a fitted model. Call at the top level of a module.
 * `refit` handles one resample, and answers null when that fails. The runner returns the others, so
 * its caller must judge whether enough are left. Quick refits should share a task, by `batchSize`.
 */
export function defineResampling<Shared, Result>(
  name: string,
  refit: (shared: Shared, random: Random) => Result | null,
  batchSize = 1,
): (shared: Shared, count: number, context: Context) => Promise<Result[]> {
  const task = defineTask(name, (shared: Shared, { size }: TaskItem & { size: number }, context) =>
    indices(size).map((done) => {
      const result = refit(shared, context.random);
      if (done + 1 < size) context.progress((done + 1) / size);
      return result;
    }),
  );
  return async (shared, count, context) => {
    const batches = indices(Math.ceil(count / batchSize)).map((at) => {
      return { key: String(at), size: Math.min(batchSize, count - at * batchSize) };
    });
    return (await context.map(task, shared, batches)).flat().filter((result) => result !== null);
  };
}

/** With more failures than this, they could fill a tail of a 95% interval. */
const NOTABLE_FAILURES = 0.025;

/** Refits fail in the most unusual resamples, so intervals from the rest are too narrow. */
export function failedResampleWarnings(usable: number, asked: number): string[] {
  if (asked - usable <= NOTABLE_FAILURES * asked) return [];
  return [
    `The fit failed in ${formatCount(asked - usable)} of ${formatCount(asked)} resamples. The intervals come from the rest, and may be too narrow.`,
  ];
}
