import { logistic, softplus } from '@core/numeric/special';
import { dot, extent, sortedQuantile, sum } from '@core/numeric/vector';

const BINS = 120;
const STEPS = 60;
/** The median size of a normal variable, in deviations. */
const MEDIAN_SIZE = 0.6745;
/** A mode, or a tail, stands apart at this many deviations. */
const APART = 2;

/** The loadings' absolute values, binned so that the fit costs the same for any number of them. */
interface Histogram {
  sizes: Float64Array;
  counts: Float64Array;
}

function histogramOf(sizes: Float64Array): Histogram {
  const width = extent(sizes)[1] / (BINS - 1) || 1;
  const counts = new Float64Array(BINS);
  for (const size of sizes) counts[Math.round(size / width)]++;
  return { sizes: counts.map((_, bin) => bin * width), counts };
}

/** A normal at zero, and the members: a mirrored pair of normals at ± `centre`. */
interface Mirrored {
  members: number;
  others: number;
  centre: number;
  /** Variances. */
  spike: number;
  slab: number;
}

/** `side` is the expected sign of a member's own component, for a positive loading. */
function classify(size: number, { members, others, centre, spike, slab }: Mirrored) {
  const logNear = Math.log(members / (2 * Math.sqrt(slab))) - (size - centre) ** 2 / (2 * slab);
  const far = Math.exp((-2 * size * centre) / slab);
  const logSlab = logNear + Math.log1p(far);
  const logSpike = Math.log(others / Math.sqrt(spike)) - size ** 2 / (2 * spike);
  return {
    weight: logistic(logSlab - logSpike),
    side: (1 - far) / (1 + far),
    logDensity: logSpike + softplus(logSlab - logSpike),
  };
}

/** By EM. Unless `shifted`, the members' centre is held at zero. */
function fitMirrored({ sizes, counts }: Histogram, error: number, shifted: boolean) {
  const squares = sizes.map((size) => size * size);
  const [count, total] = [sum(counts), dot(counts, squares)];
  const weights = counts.map((inBin, bin) => (squares[bin] >= total / count ? inBin : 0));
  const aligned = sizes.slice();
  const estimate = (): Mirrored => {
    const members = Math.min(count - 0.5, Math.max(0.5, sum(weights)));
    const centre = shifted ? dot(weights, aligned) / members : 0;
    const slab = Math.max(error, dot(weights, squares) / members - centre ** 2);
    const spread = (total - dot(weights, squares)) / (count - members);
    const spike = Math.max(error, Math.min(slab, spread));
    return { members, others: count - members, centre, spike, slab };
  };
  let mixture = estimate();
  let logLikelihood = 0;
  for (let step = 0; step < STEPS; step++) {
    logLikelihood = 0;
    for (let bin = 0; bin < BINS; bin++) {
      if (counts[bin] === 0) continue;
      const { weight, side, logDensity } = classify(sizes[bin], mixture);
      weights[bin] = counts[bin] * weight;
      aligned[bin] = sizes[bin] * side;
      logLikelihood += counts[bin] * logDensity;
    }
    mixture = estimate();
  }
  return { mixture, logLikelihood };
}

/** The better of the mixtures whose members stand apart, as a mode or as a tail, if either does. */
function separatingMixture(sizes: Float64Array, error: number): Mirrored | null {
  const histogram = histogramOf(sizes);
  const [mode, tail] = [true, false].map((shifted) => fitMirrored(histogram, error, shifted));
  const isMode = mode.mixture.centre > APART * Math.sqrt(mode.mixture.slab);
  if (isMode && mode.logLikelihood > tail.logLikelihood) return mode.mixture;
  const { slab, spike, members, others } = tail.mixture;
  return slab > APART ** 2 * spike && members < others ? tail.mixture : null;
}

/**
 * The features of one term, from its unshrunken loadings and their error variance. On real data
 * nearly every feature loads a little and no mixture separates them; the members are then those
 * that stand out from the bulk, or at least the strongest twentieth.
 */
export function featureMembers(estimates: Float64Array, error: number): boolean[] {
  const sizes = estimates.map(Math.abs);
  const mixture = separatingMixture(sizes, error);
  if (mixture) return Array.from(sizes, (size) => classify(size, mixture).weight > 0.5);
  const sorted = sizes.slice().sort();
  const bulk = (APART * sortedQuantile(sorted, 0.5)) / MEDIAN_SIZE;
  const least = Math.max(APART * Math.sqrt(error), Math.min(bulk, sortedQuantile(sorted, 0.95)));
  return Array.from(sizes, (size) => size > least);
}
