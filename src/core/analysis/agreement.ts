import { bestMatching } from '../numeric/assignment';
import { encodeLabels } from '../numeric/labels';
import { matrixOf, zeros, type Matrix } from '../numeric/matrix';
import { sum } from '../numeric/vector';

/** Counts by pair of labels; each side's labels are numbered in order of first appearance. */
function crossTabulate(first: ArrayLike<unknown>, second: ArrayLike<unknown>): Matrix {
  const [rows, columns] = [encodeLabels(first), encodeLabels(second)];
  const counts = zeros(rows.counts.length, columns.counts.length);
  rows.codes.forEach((row, at) => counts.values[row * counts.columns + columns.codes[at]]++);
  return counts;
}

/** 1 for the same partition, about 0 for unrelated ones. */
export function adjustedRandIndex(first: ArrayLike<unknown>, second: ArrayLike<unknown>): number {
  const pairsWithin = (counts: Matrix) => sum(counts.values.map((n) => (n * (n - 1)) / 2));
  const inFirst = pairsWithin(crossTabulate(first, first));
  const inSecond = pairsWithin(crossTabulate(second, second));
  const inBoth = pairsWithin(crossTabulate(first, second));
  if (inFirst === inBoth && inSecond === inBoth) return 1;
  const byChance = (inFirst * inSecond) / ((first.length * (first.length - 1)) / 2);
  return (inBoth - byChance) / ((inFirst + inSecond) / 2 - byChance);
}

const SIMILARITIES = {
  jaccard: (shared: number, a: number, b: number) => shared / (a + b - shared),
  kulczynski: (shared: number, a: number, b: number) => (shared / a + shared / b) / 2,
  ochiai: (shared: number, a: number, b: number) => shared / Math.sqrt(a * b),
  sorensen: (shared: number, a: number, b: number) => (2 * shared) / (a + b),
};

export type Similarity = keyof typeof SIMILARITIES;
type Members = Record<'features' | 'samples', { id: string }[]>;

function sharedCount(first: { id: string }[], second: { id: string }[]): number {
  const ids = new Set(first.map((member) => member.id));
  return second.filter((member) => ids.has(member.id)).length;
}

/** Compares two biclusters as sets of cells. */
export function biclusterSimilarity(a: Members, b: Members, index: Similarity = 'jaccard'): number {
  const cells = (bicluster: Members) => bicluster.features.length * bicluster.samples.length;
  const shared = sharedCount(a.features, b.features) * sharedCount(a.samples, b.samples);
  return shared === 0 ? 0 : SIMILARITIES[index](shared, cells(a), cells(b));
}

/** The total similarity of the best one-to-one matching, over the size of the larger collection. */
export function consensusScore(
  first: readonly Members[],
  second: readonly Members[],
  index: Similarity = 'jaccard',
): number {
  if (first.length === 0 || second.length === 0) return first.length === second.length ? 1 : 0;
  const scores = matrixOf(first.length, second.length, (row, column) =>
    biclusterSimilarity(first[row], second[column], index),
  );
  const matched = bestMatching(scores).map((column, row) =>
    column < 0 ? 0 : scores.values[row * scores.columns + column],
  );
  return sum(matched) / Math.max(first.length, second.length);
}
