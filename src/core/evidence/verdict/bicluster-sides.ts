import type { Bicluster, Scored } from '../../analysis/results';
import { sum } from '../../numeric/vector';

export type Members = Pick<Bicluster, 'features' | 'samples'>;

/** The two ends of a gradient leave its middle to neither, and fall well short of this. */
const SAME_SPLIT = 0.75;

export const idSet = (members: Scored[] = []): Set<string> => new Set(members.map(({ id }) => id));

/** The Jaccard index. */
export function overlapOf(first: Scored[], second: Scored[]): number {
  const ids = idSet(first);
  const shared = second.filter(({ id }) => ids.has(id)).length;
  return shared / (first.length + second.length - shared);
}

function haveOppositeSigns(first: Scored[], second: Scored[]): boolean {
  const scores = new Map(first.map(({ id, score }) => [id, score]));
  return sum(second.map(({ id, score }) => score * (scores.get(id) ?? 0))) < 0;
}

/**
 * Features that are up in half the samples are down in the other half, and chance decides which
 * half a fit names. Gives `found` as seen from the side of `shown`, when it is that mirror image.
 */
export function fromSameSide(shown: Members, found: Members, sampleIds: string[]): Members {
  if (!haveOppositeSigns(shown.features, found.features)) return found;
  const members = idSet(found.samples);
  const others = sampleIds.filter((id) => !members.has(id)).map((id) => ({ id, score: 0 }));
  return overlapOf(shown.samples, others) >= SAME_SPLIT ? { ...found, samples: others } : found;
}
