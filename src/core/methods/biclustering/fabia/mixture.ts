import { LOG_TWO_PI } from '@core/numeric/special';
import { argMin, mean, variance } from '@core/numeric/vector';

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
  let logLikelihood = 0;
  // Each factor is between 1 and 2, so one logarithm serves hundreds of values.
  let product = 1;
  for (let at = 0; at < values.length; at++) {
    const logSpike = spikeHeight - spikeRate * (values[at] - spike.mean) ** 2;
    const logSlab = slabHeight - slabRate * (values[at] - slab.mean) ** 2;
    const odds = Math.exp(-Math.abs(logSlab - logSpike));
    weights[at] = (logSlab > logSpike ? 1 : odds) / (1 + odds);
    logLikelihood += logSlab > logSpike ? logSlab : logSpike;
    product *= 1 + odds;
    if (product < 1e300) continue;
    logLikelihood += Math.log(product);
    product = 1;
  }
  return { weights, logLikelihood: logLikelihood + Math.log(product) };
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
  const { weights, logLikelihood } = weigh(values, prior, error);
  const { spike, slab } = prior;
  const spikeTrust = spike.variance / (spike.variance + error);
  const slabTrust = slab.variance / (slab.variance + error);
  const means = new Float64Array(values.length);
  let squares = 0;
  let misfit = 0;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const weight = weights[at];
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
  const next = reestimate(values, weights, error, side);
  return { means, estimates: values, error, squares, divergence, prior: next };
}
