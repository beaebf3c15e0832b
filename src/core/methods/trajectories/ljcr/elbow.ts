import { elbowOf } from '@core/analysis/search/elbow';
import { argMax, mean, standardError, sum } from '@core/numeric/vector';

/** The folds begin from classes found in everyone, which flatters more classes a little. */
const STANDARD_ERRORS_OF_LEAD = 2;

export interface Candidate {
  k: number;
  /** The error in the data that were fitted. */
  error: number;
  /** The log-likelihood of each fold of held-out subjects; empty for a fit that was stopped early. */
  heldOutByFold: number[];
}

function clearlyBeats(first: Candidate, second: Candidate): boolean {
  const leads = first.heldOutByFold.map((value, fold) => value - second.heldOutByFold[fold]);
  return mean(leads) > STANDARD_ERRORS_OF_LEAD * standardError(leads);
}

/**
 * An elbow can never be at an end of the curve, so by itself it would find classes in any data. The
 * choice is the fewest classes that do about as well on held-out subjects as the best up to the elbow.
 */
export function chooseK(candidates: Candidate[], curve = candidates): number {
  const elbow = elbowOf(curve) ?? Infinity;
  const sound = candidates.filter(({ heldOutByFold }) => heldOutByFold.length > 0);
  const eligible = sound.filter(({ k }) => k <= elbow);
  if (eligible.length === 0) return (sound.at(0) ?? candidates[0]).k;
  const best = eligible[argMax(eligible.map(({ heldOutByFold }) => sum(heldOutByFold)))];
  return (eligible.find((candidate) => !clearlyBeats(best, candidate)) ?? best).k;
}
