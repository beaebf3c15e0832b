import { argMax } from '../../numeric/vector';

/** The K whose error lies farthest below the chord that joins the curve's ends; null if none does. */
export function elbowOf(candidates: readonly { k: number; error: number }[]): number | null {
  const [first, last] = [candidates[0], candidates[candidates.length - 1]];
  const inner = candidates.slice(1, -1);
  const depths = inner.map(
    ({ k, error }) =>
      first.error + ((last.error - first.error) * (k - first.k)) / (last.k - first.k) - error,
  );
  return depths.some((depth) => depth > 0) ? inner[argMax(depths)].k : null;
}
