import { dot, median, sum } from '@core/numeric/vector';

const STEPS = 20;
/** The median size of a normal variable, in deviations. */
const MEDIAN_SIZE = 0.6745;
const BACKGROUND_DEVIATIONS = 2;

/** A mixture of a normal at zero and a mirrored pair at ± `centre`, by EM from these weights. */
function fitMirrored(sizes: Float64Array, start: Float64Array, error: number, shifted: boolean) {
  const squares = sizes.map((size) => size * size);
  const total = sum(squares);
  const weights = start.slice();
  // Each size as it would be on the side of its own component, in expectation.
  const aligned = sizes.slice();
  let [centre, slab, logLikelihood] = [0, 0, 0];
  for (let step = 0; step < STEPS; step++) {
    const members = Math.min(sizes.length - 0.5, Math.max(0.5, sum(weights)));
    const memberSquares = dot(weights, squares);
    const spike = Math.max(error, (total - memberSquares) / (sizes.length - members));
    centre = shifted ? dot(weights, aligned) / members : 0;
    slab = Math.max(spike, memberSquares / members - centre ** 2);
    const spikeHeight = Math.log((sizes.length - members) / Math.sqrt(spike));
    const slabHeight = Math.log(members / (2 * Math.sqrt(slab)));
    logLikelihood = 0;
    for (let at = 0; at < sizes.length; at++) {
      const logNear = slabHeight - (sizes[at] - centre) ** 2 / (2 * slab);
      const far = shifted ? Math.exp((-2 * sizes[at] * centre) / slab) : 1;
      const rest = Math.exp(spikeHeight - squares[at] / (2 * spike) - logNear);
      weights[at] = (1 + far) / (1 + far + rest);
      aligned[at] = (sizes[at] * (1 - far)) / (1 + far);
      if (step === STEPS - 1) logLikelihood += logNear + Math.log(1 + far + rest);
    }
  }
  return { weights, logLikelihood, separate: centre > 2 * Math.sqrt(slab) };
}

/**
 * The features of one term, from its unshrunken loadings, their error variance and their slab
 * probabilities. Where the members form a separate mode, a mixture decides. On real data nearly
 * every feature loads a little, so a member must then also stand out from the bulk.
 */
export function featureMembers(
  estimates: Float64Array,
  error: number,
  probabilities: Float64Array,
): boolean[] {
  const sizes = estimates.map(Math.abs);
  const shifted = fitMirrored(sizes, probabilities, error, true);
  if (shifted.separate) {
    const centred = fitMirrored(sizes, probabilities, error, false);
    if (shifted.logLikelihood > centred.logLikelihood) {
      return Array.from(shifted.weights, (weight) => weight > 0.5);
    }
  }
  const bulk = (BACKGROUND_DEVIATIONS * median(sizes)) / MEDIAN_SIZE;
  return Array.from(sizes, (size, at) => probabilities[at] > 0.5 && size > bulk);
}
