// The profile is of the conditional score alone. With the weighted correction stacked on it, the
// likelihood is discontinuous where the slopes are zero, and its ratio is too large at steep slopes.
import { EmpiricalLikelihood, type Maximum } from './empirical-likelihood';
import { CONDITIONAL, Terms } from './equations';
import { findGoodRoot, findRoot } from './newton';
import type { Sample } from './sample';

/** In log odds per SD: the first stride of a profile, its growth, and where it is given up. */
const STRIDE = { first: 0.05, growth: 1.4, furthest: 15 };
const BISECTIONS = 12;

export class Profile {
  private readonly terms: Terms;
  private readonly likelihood: EmpiricalLikelihood;

  constructor(sample: Sample) {
    this.terms = new Terms(sample, [CONDITIONAL]);
    this.likelihood = new EmpiricalLikelihood(this.terms);
  }

  /** The sound root or, without one, the nearest that the score comes to it. */
  peak(naive: Float64Array): Maximum | null {
    const root = findGoodRoot(this.terms, naive);
    return root ? { coefficients: root, value: 0 } : this.likelihood.maximise(naive);
  }

  /** The maximum with coefficient `held` kept as it is in `start`. Null if the search fails. */
  at(start: Float64Array, held: number): Maximum | null {
    const found = this.likelihood.maximise(start, held);
    if (found) return found;
    const solved = findRoot(this.terms, start, held);
    return solved && this.likelihood.maximise(solved, held);
  }

  /** An end is infinite when the likelihood is never seen to fall far enough. */
  interval(peak: Maximum, held: number, cutoff: number): [number, number] {
    const end = (side: number) => {
      const valueAt = (distance: number) => peak.coefficients[held] + side * distance;
      let latest = peak.coefficients;
      const isRuledOut = (distance: number) => {
        const found = this.at(latest.with(held, valueAt(distance)), held);
        // A failed search is no evidence against a value.
        if (!found) return false;
        if (2 * (peak.value - found.value) > cutoff) return true;
        latest = found.coefficients;
        return false;
      };
      let [inside, outside] = [0, STRIDE.first];
      while (!isRuledOut(outside)) {
        if (outside > STRIDE.furthest) return side * Infinity;
        [inside, outside] = [outside, outside * STRIDE.growth];
      }
      for (let step = 0; step < BISECTIONS; step++) {
        const middle = (inside + outside) / 2;
        if (isRuledOut(middle)) outside = middle;
        else inside = middle;
      }
      return valueAt(outside);
    };
    return [end(-1), end(1)];
  }
}
