import { CANNOT_TELL } from '@core/analysis/results';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices, mean, sum, thinned } from '@core/numeric/vector';
import type { Input } from './input';
import type { Interview } from './interview';
import { classifier, settle, witnessOf } from './labelling';

export interface Agreement {
  accuracy: number;
  fScore: number;
}

export interface LearningStep {
  questions: number;
  all: Agreement;
  /** Null when no confident sample has a known label. */
  confident: Agreement | null;
}

export const MOST_EVALUATED = 200;
const MOST_STEPS = 20;

function tally(labels: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  return counts;
}

/** Each cluster's best F1 against a true class, averaged by cluster size. */
export function fScore(found: string[], truth: string[]): number {
  const classSizes = tally(truth);
  const weighted = [...tally(found)].map(([cluster, size]) => {
    const shared = [...tally(truth.filter((_, at) => found[at] === cluster))];
    const scores = shared.map(
      ([name, count]) => (2 * count) / (size + (classSizes.get(name) ?? 0)),
    );
    return size * Math.max(...scores);
  });
  return sum(weighted) / found.length;
}

/** Over the given samples whose label is known; null when there are none. */
export function agreement(
  samples: number[],
  labelOf: (sample: number) => string,
  known: Input['known'],
): Agreement | null {
  const judged = samples.filter((sample) => known[sample] !== null);
  if (judged.length === 0) return null;
  const found = judged.map(labelOf);
  const truth = judged.map((sample) => known[sample] ?? '');
  return {
    accuracy: mean(found.map((label, at) => +(label === truth[at]))),
    fScore: fScore(found, truth),
  };
}

/** What stopping after each question would have given, on samples that were never asked about. */
export function learningCurve(
  points: Matrix,
  { asked }: Interview,
  { known }: Input,
): LearningStep[] {
  const seen = new Set(asked.map(({ sample }) => sample));
  const unseen = indices(points.rows).filter(
    (sample) => known[sample] !== null && !seen.has(sample),
  );
  const evaluated = thinned(unseen, MOST_EVALUATED);
  return thinned(indices(asked.length), MOST_STEPS).flatMap((last) => {
    const { stage } = asked[last];
    const settled = settle(points.rows, stage, asked.slice(0, last + 1), Infinity);
    const classify = classifier(witnessOf(points, stage.n, settled));
    const labelOf = (sample: number) =>
      settled.classes[settled.classOf[sample]] ??
      settled.classes[classify(rowOf(points, sample)).position];
    const all = agreement(evaluated, labelOf, known);
    const dense = evaluated.filter((sample) => settled.origins[sample] === 'confident');
    return all ? [{ questions: last + 1, all, confident: agreement(dense, labelOf, known) }] : [];
  });
}

/** Spot checks of samples drawn at random, up to the first whose label is awaited. */
export function audit(
  { asked }: Interview,
  { known, fromColumn }: Input,
  count: number,
  random: Random,
): { checked: { sample: number; answer: string }[]; pending: number | null } {
  const seen = new Set(asked.map(({ sample }) => sample));
  const drawn = random
    .shuffle(indices(known.length))
    .filter((sample) => !seen.has(sample) && (!fromColumn || known[sample] !== null))
    .slice(0, count);
  const waiting = drawn.findIndex((sample) => known[sample] === null);
  const done = waiting < 0 ? drawn : drawn.slice(0, waiting);
  return {
    checked: done.map((sample) => ({ sample, answer: known[sample] ?? CANNOT_TELL })),
    pending: drawn[waiting] ?? null,
  };
}
