import { labelCounts } from '../numeric/labels';
import { indices } from '../numeric/vector';

/**
 * The fixed rule for numbering groups: the largest first, and ties by their first member. Takes
 * clusters from 0 (negative is unassigned); `clusters[g]` is the one that became group g + 1.
 */
export function numberBySize(
  assigned: ArrayLike<number>,
  k: number,
): { labels: number[]; clusters: number[] } {
  const list = Array.from(assigned);
  const sizes = labelCounts(assigned, k);
  const clusters = indices(k).sort(
    (a, b) => sizes[b] - sizes[a] || list.indexOf(a) - list.indexOf(b),
  );
  return { labels: list.map((cluster) => clusters.indexOf(cluster) + 1), clusters };
}
