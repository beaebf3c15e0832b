import { LOG_TWO_PI } from '@core/numeric/special';
import { argMin, mean, variance } from '@core/numeric/vector';
import { defineKernels, withWorkspace } from '@core/numeric/workspace';
import binary from './mixture.wasm';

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

const kernels = defineKernels<{
  weigh(values: number, weights: number, length: number, ...spikeThenSlab: number[]): number;
  moments(values: number, weights: number, length: number, sums: number): void;
  shrink(
    values: number,
    weights: number,
    length: number,
    error: number,
    spikeMean: number,
    spikeTrust: number,
    slabMean: number,
    slabTrust: number,
    sums: number,
  ): void;
}>(binary);

/** Values in kernel memory, with each one's probability of being from the slab. */
interface Weighted {
  values: Float64Array;
  weights: Float64Array;
  /** Where the kernels leave their sums. */
  sums: Float64Array;
}

function withWeights<Result>(given: Float64Array, work: (weighted: Weighted) => Result): Result {
  return withWorkspace((space) => {
    const padded = () => space.vector(given.length + 1).subarray(0, given.length);
    const values = padded();
    values.set(given);
    return work({ values, weights: padded(), sums: space.vector(5) });
  });
}

/** The E-step: updates the weights, and returns the log-likelihood. */
function updateWeights(
  { values, weights }: Weighted,
  { share, spike, slab }: Mixture,
  error: number,
): number {
  const logDensity = ({ mean, variance }: Normal, weight: number) => {
    const total = variance + error;
    return [mean, 0.5 / total, Math.log(weight) - (Math.log(total) + LOG_TWO_PI) / 2];
  };
  const densities = [...logDensity(spike, 1 - share), ...logDensity(slab, share)];
  return kernels().weigh(values.byteOffset, weights.byteOffset, values.length, ...densities);
}

/** Each value's probability of being from the slab, when seen with an error of this variance. */
export function weigh(
  values: Float64Array,
  mixture: Mixture,
  error: number,
): { weights: Float64Array; logLikelihood: number } {
  return withWeights(values, (weighted) => {
    const logLikelihood = updateWeights(weighted, mixture, error);
    return { weights: weighted.weights.slice(), logLikelihood };
  });
}

/** The M-step: the mixture of true values that the weights imply. */
function reestimate({ values, weights, sums }: Weighted, error: number, side: Side): Mixture {
  kernels().moments(values.byteOffset, weights.byteOffset, values.length, sums.byteOffset);
  const [members, slabTotal, slabSquares, total, squares] = sums;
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
  return withWeights(values, (weighted) => {
    for (let at = 0; at < values.length; at++) {
      weighted.weights[at] = Math.abs(values[at] - baseline) > reach ? 1 : 0;
    }
    let mixture = reestimate(weighted, error, side);
    for (let step = 0; step < steps; step++) {
      updateWeights(weighted, mixture, error);
      mixture = reestimate(weighted, error, side);
    }
    return mixture;
  });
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
  const { spike, slab } = prior;
  const trustIn = ({ variance }: Normal) => variance / (variance + error);
  return withWeights(values, (weighted) => {
    const logLikelihood = updateWeights(weighted, prior, error);
    const next = reestimate(weighted, error, side);
    const { weights: means, sums } = weighted;
    kernels().shrink(
      weighted.values.byteOffset,
      means.byteOffset,
      values.length,
      error,
      spike.mean,
      trustIn(spike),
      slab.mean,
      trustIn(slab),
      sums.byteOffset,
    );
    const [squares, misfit] = sums;
    const expectedFit = -(values.length * (LOG_TWO_PI + Math.log(error)) + misfit / error) / 2;
    const divergence = expectedFit - logLikelihood;
    return { means: means.slice(), estimates: values, error, squares, divergence, prior: next };
  });
}
