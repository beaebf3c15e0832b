import { argMax } from '@core/numeric/vector';

export interface Candidate {
  k: number;
  /** The error in the data that were fitted. */
  error: number;
  /** The log-likelihood of held-out subjects; null for a fit that was stopped early. */
  heldOutLogLikelihood: number | null;
}

/** The K whose error lies farthest below the chord that joins the curve's ends; null if none does. */
export function elbowOf(candidates: Candidate[]): number | null {
  const [first, last] = [candidates[0], candidates[candidates.length - 1]];
  const inner = candidates.slice(1, -1);
  const depths = inner.map(
    ({ k, error }) =>
      first.error + ((last.error - first.error) * (k - first.k)) / (last.k - first.k) - error,
  );
  return depths.some((depth) => depth > 0) ? inner[argMax(depths)].k : null;
}

/**
 * An elbow can never be at an end of the curve, so by itself it would find classes in any data.
 * The choice is the K, up to the elbow, that best describes held-out subjects.
 */
export function chooseK(candidates: Candidate[]): number {
  const elbow = elbowOf(candidates) ?? Infinity;
  const sound = candidates.filter(({ heldOutLogLikelihood }) => heldOutLogLikelihood !== null);
  const eligible = sound.filter(({ k }) => k <= elbow);
  if (eligible.length === 0) return (sound.at(0) ?? candidates[0]).k;
  return eligible[
    argMax(eligible.map(({ heldOutLogLikelihood }) => heldOutLogLikelihood ?? -Infinity))
  ].k;
}
