import { Z_95 } from '../../numeric/distributions';
import { sum } from '../../numeric/vector';
import { timeRanks, type FollowUp } from './follow-up';

export interface Concordance {
  /** NaN when no pair can be compared. */
  value: number;
  /** By the infinitesimal jackknife, as in R's survival package. */
  standardError: number;
  /** 95%, within 0 and 1. */
  interval: [number, number];
  pairs: number;
  /** Each subject's effect on the value; their squares sum to its variance. */
  influence: Float64Array;
}

/**
 * Harrell's C: the share of comparable pairs in which the larger prediction goes with the longer
 * time (so negate a risk score). With `strata`, only pairs from one stratum count. When every
 * subject has an event it suits any outcome, and for 0 and 1 it is the area under the ROC curve.
 */
export function concordance(
  { times, events }: FollowUp,
  predicted: ArrayLike<number>,
  strata?: ArrayLike<number>,
): Concordance {
  const places = timeRanks(times);
  const agreeing = new Float64Array(times.length);
  const compared = new Float64Array(times.length);
  for (let early = 0; early < times.length; early++) {
    if (!events[early]) continue;
    for (let late = 0; late < times.length; late++) {
      const outlived =
        places[late] > places[early] || (places[late] === places[early] && !events[late]);
      if (!outlived || (strata && strata[late] !== strata[early])) continue;
      const credit =
        predicted[late] === predicted[early] ? 0.5 : +(predicted[late] > predicted[early]);
      agreeing[early] += credit;
      agreeing[late] += credit;
      compared[early]++;
      compared[late]++;
    }
  }
  const pairs = sum(compared) / 2;
  const value = sum(agreeing) / 2 / pairs;
  const influence = agreeing.map((credit, subject) => (credit - value * compared[subject]) / pairs);
  const standardError = Math.sqrt(sum(influence.map((amount) => amount ** 2)));
  const margin = Z_95 * standardError;
  const interval: [number, number] = [Math.max(0, value - margin), Math.min(1, value + margin)];
  return { value, standardError, interval, pairs, influence };
}
