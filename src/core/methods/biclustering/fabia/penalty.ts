// What the R package's alpha means, so that ours can mean the same.
//
// The package cuts α·ψ from each loading and leaves the factors' scale free. Shrinking the loadings
// inflates the factors until α·Σ|λ| = 1 − 1/s², where s is the factors' root mean square, so α bites
// harder the more a term loads. It also divides each feature by the square root of its interquartile
// range, so α depends on the data's units. We hold features and factors at unit scale, and work out
// the threshold that α settles at.
import { median } from '@core/numeric/vector';

export const LARGEST_ALPHA = 100;
const DEVIATIONS_PER_INTERQUARTILE_RANGE = 1.349;
/** A typical mean absolute loading, which only places the grid. */
const TYPICAL_LOADING = 0.08;
/** Thresholds to try, in standard errors of a loading. */
const THRESHOLDS = [0.3, 0.8, 1.6];
const NEWTON_STEPS = 10;

/** A typical feature's deviation after the package's scaling. Alpha times this is a unit-free rate. */
export function packageUnit(scales: Float64Array): number {
  return Math.sqrt(median(scales) / DEVIATIONS_PER_INTERQUARTILE_RANGE);
}

/** The threshold per unit of noise variance, for a term whose absolute loadings sum to `total`. */
function thresholdFor(rate: number, total: number): number {
  const pressure = rate * total;
  return (rate * (pressure + Math.sqrt(pressure ** 2 + 4))) / 2;
}

/** A mild, a moderate and a strong alpha for features with these deviations. */
export function candidatePenalties(scales: Float64Array, samples: number): number[] {
  const alphas = THRESHOLDS.map((errors) => {
    const threshold = errors / Math.sqrt(samples);
    const rate = threshold / Math.sqrt(1 + threshold * TYPICAL_LOADING * scales.length);
    return Math.min(LARGEST_ALPHA, Number((rate / packageUnit(scales)).toPrecision(2)));
  });
  return [...new Set(alphas)];
}

/**
 * The threshold that agrees with the loadings it leaves, when each is cut by the threshold times its
 * weight. Newton's method from the previous threshold; the equation is concave, so it cannot diverge.
 */
export function settleThreshold(
  rate: number,
  previous: number,
  loadings: Float64Array,
  weights: Float64Array,
): number {
  let threshold = previous;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    let total = 0;
    let slope = 0;
    for (let at = 0; at < loadings.length; at++) {
      const left = Math.abs(loadings[at]) - threshold * weights[at];
      if (left <= 0) continue;
      total += left;
      slope += weights[at];
    }
    const target = thresholdFor(rate, total);
    const response = (rate * target) / Math.sqrt((rate * total) ** 2 + 4);
    const move = (target - threshold) / (1 + response * slope);
    threshold += move;
    if (Math.abs(move) <= 0.01 * threshold) break;
  }
  return threshold;
}
