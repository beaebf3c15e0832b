import { kMeans } from '@core/models/kmeans';
import { encodeLabels } from '@core/numeric/labels';
import type { Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { bestStart, type StartTally } from '@core/analysis/search/starts';

/** A first guess at each sample's cluster, and how many of the starts made that same guess. */
export interface Guess {
  assigned: number[];
  times: number;
}

const GUESS_ITERATIONS = 8;

/** Gathers the partitions that differ only in their numbering; those short of k clusters are left out. */
export function distinctGuesses(partitions: ArrayLike<number>[], k: number): Guess[] {
  const guesses = new Map<string, Guess>();
  for (const partition of partitions) {
    const { codes: assigned, counts } = encodeLabels(partition);
    if (counts.length < k) continue;
    const key = assigned.join();
    guesses.set(key, { assigned, times: 1 + (guesses.get(key)?.times ?? 0) });
  }
  return [...guesses.values()];
}

/** From short k-means runs, which take turns over `views` of the samples. */
export function guessPartitions(
  views: Matrix[],
  k: number,
  starts: number,
  random: Random,
): Guess[] {
  if (k === 1) return [{ assigned: new Array<number>(views[0].rows).fill(0), times: starts }];
  const effort = { starts: 1, maxIterations: GUESS_ITERATIONS };
  const run = (start: number) => kMeans(views[start % views.length], k, random, effort).labels;
  return distinctGuesses(indices(starts).map(run), k);
}

/** Runs each distinct guess once, and tallies it as often as it was made. */
export function bestOfGuesses<Run extends { objective: number }>(
  guesses: Guess[],
  run: (assigned: number[]) => Run | null,
  margin: number,
): { best: Run | null; tally: StartTally } {
  const runs = guesses.flatMap(({ assigned, times }) =>
    new Array<Run | null>(times).fill(run(assigned)),
  );
  return bestStart(runs, { margin });
}

/** Starts whose log-likelihoods are this close have found the same answer. */
export const SAME_LIKELIHOOD = 0.1;

const REFIT_STARTS = 5;

/** For a plan of checks. */
export function withFewerStarts<Options extends { starts: number }>(options: Options): Options {
  return { ...options, starts: Math.min(options.starts, REFIT_STARTS) };
}
