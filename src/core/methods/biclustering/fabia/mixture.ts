import { exponentiateInPlace } from '@core/numeric/exponentiate';
import { LOG_TWO_PI } from '@core/numeric/special';
import { argMin, mean, variance } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';

interface Normal {
  mean: number;
  variance: number;
}

/** A narrow majority (the spike) and a minority at least as wide (the slab): the members. */
export interface Mixture {
  /** The slab's weight, at most a half. */
  share: number;
  spike: Normal;
  slab: Normal;
}

/** Loadings spread either side of zero; factors have a baseline and a shifted group. */
export type Side = 'loadings' | 'factors';

/** A loading's spike has at most this share of its slab's variance, so that the two differ. */
const SPIKE_VARIANCE_SHARE = 1 / 9;
const FITTING_STEPS = 25;

/** Σ ln(1 + x), for values from 0 to 1e100. One logarithm serves hundreds of small ones. */
export function sumOfLog1p(values: Float64Array): number {
  let total = 0;
  let product = 1;
  for (let at = 0; at < values.length; at++) {
    product *= 1 + values[at];
    if (product < 1e200) continue;
    total += Math.log(product);
    product = 1;
  }
  return total + Math.log(product);
}

/** Each value's probability of being from the slab, when seen with an error of this variance. */
export function weigh(
  values: Float64Array,
  { share, spike, slab }: Mixture,
  error: number,
): { weights: Float64Array; logLikelihood: number } {
  const spikeRate = 0.5 / (spike.variance + error);
  const slabRate = 0.5 / (slab.variance + error);
  const spikeHeight = Math.log(1 - share) + (Math.log(2 * spikeRate) - LOG_TWO_PI) / 2;
  const slabHeight = Math.log(share) + (Math.log(2 * slabRate) - LOG_TWO_PI) / 2;
  const weights = new Float64Array(values.length);
  // Both loops avoid branches, which the processor could not predict.
  return withWorkspace((space) => {
    const lesserOdds = space.vector(values.length);
    let logGreater = 0;
    for (let at = 0; at < values.length; at++) {
      const fromSpike = values[at] - spike.mean;
      const fromSlab = values[at] - slab.mean;
      const logSpike = spikeHeight - spikeRate * fromSpike * fromSpike;
      const logOdds = slabHeight - slabRate * fromSlab * fromSlab - logSpike;
      logGreater += logSpike + (logOdds + Math.abs(logOdds)) / 2;
      lesserOdds[at] = -Math.abs(logOdds);
      weights[at] = logOdds;
    }
    exponentiateInPlace(lesserOdds);
    for (let at = 0; at < values.length; at++) {
      const sign = weights[at] / (Math.abs(weights[at]) + 1e-300);
      weights[at] = 0.5 + sign * (1 / (1 + lesserOdds[at]) - 0.5);
    }
    return { weights, logLikelihood: logGreater + sumOfLog1p(lesserOdds) };
  });
}

/** The M-step: the mixture of true values that these slab probabilities imply. */
export function reestimate(
  values: Float64Array,
  weights: Float64Array,
  error: number,
  side: Side,
): Mixture {
  let [members, slabTotal, slabSquares, total, squares] = [0, 0, 0, 0, 0];
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    members += weights[at];
    slabTotal += weights[at] * value;
    slabSquares += weights[at] * value * value;
    total += value;
    squares += value * value;
  }
  const describe = (count: number, first: number, second: number): Normal => {
    const size = Math.max(count, 1e-6);
    const centre = side === 'factors' ? first / size : 0;
    return { mean: centre, variance: Math.max(1e-4 * error, second / size - centre ** 2 - error) };
  };
  const share = Math.min(0.5, Math.max(members, 0.5) / values.length);
  const slab = describe(members, slabTotal, slabSquares);
  const spike = describe(values.length - members, total - slabTotal, squares - slabSquares);
  if (side === 'loadings') {
    spike.variance = Math.min(spike.variance, SPIKE_VARIANCE_SHARE * slab.variance);
  } else if (slab.variance < spike.variance) {
    spike.variance = slab.variance = share * slab.variance + (1 - share) * spike.variance;
  }
  return { share, spike, slab };
}

/** The middle of the shortest interval that holds half the values: the majority's baseline. */
function densestPoint(values: Float64Array): number {
  const sorted = values.slice().sort();
  const half = Math.ceil(sorted.length / 2);
  const widths = sorted.subarray(half - 1).map((top, first) => top - sorted[first]);
  const first = argMin(widths);
  return mean(sorted.subarray(first, first + half));
}

export function fitMixture(
  values: Float64Array,
  error: number,
  side: Side,
  steps = FITTING_STEPS,
): Mixture {
  const baseline = side === 'factors' ? densestPoint(values) : 0;
  const reach = Math.sqrt(variance(values) + (mean(values) - baseline) ** 2);
  const outlying = values.map((value) => (Math.abs(value - baseline) > reach ? 1 : 0));
  let mixture = reestimate(values, outlying, error, side);
  for (let step = 0; step < steps; step++) {
    mixture = reestimate(values, weigh(values, mixture, error).weights, error, side);
  }
  return mixture;
}

/** What is believed of one term's loadings or factors. */
export interface Belief {
  means: Float64Array;
  /** The values before shrinking, and the variance of their error. */
  estimates: Float64Array;
  error: number;
  /** The expected sum of squares. */
  squares: number;

  /** The Kullback–Leibler divergence from the prior. */
  divergence: number;
  /** The prior for the next update. */
  prior: Mixture;
}

/** The posterior of true values that were seen with an error of this variance. */
export function shrink(values: Float64Array, error: number, prior: Mixture, side: Side): Belief {
  // Each weight is replaced by its mean once it has been used.
  const { weights: means, logLikelihood } = weigh(values, prior, error);
  const next = reestimate(values, means, error, side);
  const { spike, slab } = prior;
  const spikeTrust = spike.variance / (spike.variance + error);
  const slabTrust = slab.variance / (slab.variance + error);
  let squares = 0;
  let misfit = 0;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const weight = means[at];
    const inSpike = spike.mean + spikeTrust * (value - spike.mean);
    const inSlab = slab.mean + slabTrust * (value - slab.mean);
    const square =
      weight * (inSlab * inSlab + slabTrust * error) +
      (1 - weight) * (inSpike * inSpike + spikeTrust * error);
    means[at] = inSpike + weight * (inSlab - inSpike);
    squares += square;
    misfit += value * (value - 2 * means[at]) + square;
  }
  const expectedFit = -(values.length * (LOG_TWO_PI + Math.log(error)) + misfit / error) / 2;
  const divergence = expectedFit - logLikelihood;
  return { means, estimates: values, error, squares, divergence, prior: next };
}
