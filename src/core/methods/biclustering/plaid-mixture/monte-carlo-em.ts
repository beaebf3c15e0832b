import { Z_95 } from '@core/numeric/distributions';
import type { Random } from '@core/numeric/random';
import { dot, softmaxInPlace } from '@core/numeric/vector';
import { expectations } from './expectations';
import { fitFeatures } from './feature-step';
import { drawLabels, logLikelihoods, type Draw } from './gibbs';
import { maximise } from './m-step';
import { blankParameters, type Observations, type Parameters, type Structure } from './model';

export interface Schedule {
  draws: number;
  burnIn: number;
  iterations: number;
  onProgress?: (fraction: number) => void;
}

export interface Chain {
  parameters: Parameters;
  draws: Draw[];
  /** Importance weights, and complete-data log-likelihoods, at `parameters`. */
  weights: Float64Array;
  logLikelihoods: number[];
  /** The expected complete-data log-likelihood after each iteration. */
  trace: number[];
  converged: boolean;
}

/** A step that surely gains less log-likelihood than this has converged. */
const TOLERANCE = 0.1;
const MOST_GROWTH = 4;
const FIRST_SELECTED_SHARE = 0.2;

function importanceWeights(draws: Draw[], current: number[]): Float64Array {
  const weights = Float64Array.from(draws, ({ drawnAt }, at) => current[at] - drawnAt);
  softmaxInPlace(weights);
  return weights;
}

/** The step's gain in expected log-likelihood, and the half-width of its Monte Carlo interval. */
function stepGain(weights: Float64Array, before: number[], after: number[]) {
  const gains = after.map((value, at) => value - before[at]);
  const gain = dot(weights, gains);
  const errors = gains.map((own, at) => weights[at] * (own - gain));
  return { gain, margin: Z_95 * Math.sqrt(dot(errors, errors)) };
}

function startFrom(data: Observations, structure: Structure, memberships: Int32Array) {
  const labels = { memberships, selected: new Uint8Array(data.points.columns).fill(1) };
  const parameters = blankParameters(structure, data);
  fitFeatures(data, parameters, expectations([labels], [1], structure.k));
  parameters.selectedShare = FIRST_SELECTED_SHARE;
  return { labels, parameters };
}

export function monteCarloEm(
  data: Observations,
  structure: Structure,
  memberships: Int32Array,
  schedule: Schedule,
  random: Random,
): Chain {
  const { labels, parameters } = startFrom(data, structure, memberships);
  let draws: Draw[] = [];
  let current: number[] = [];
  const trace: number[] = [];
  let size = schedule.draws;
  let converged = false;
  while (!converged && trace.length < schedule.iterations) {
    const burning = trace.length < schedule.burnIn;
    const reused = importanceWeights(draws, current);
    const degenerate = 1 / dot(reused, reused) < draws.length / 2;
    // Draws made under different parameters have no common weights, so growing draws afresh too.
    if (burning || degenerate || size > draws.length) {
      draws = drawLabels(data, parameters, draws.at(-1) ?? labels, size, random);
      current = draws.map(({ drawnAt }) => drawnAt);
    }
    const weights = importanceWeights(draws, current);
    maximise(data, parameters, expectations(draws, weights, structure.k));
    const before = current;
    current = logLikelihoods(data, parameters, draws);
    trace.push(dot(weights, current));
    schedule.onProgress?.(trace.length / schedule.iterations);
    if (burning) continue;
    const { gain, margin } = stepGain(weights, before, current);
    converged = gain + margin < TOLERANCE;
    if (gain < margin) size = Math.min(size + Math.floor(size / 3), MOST_GROWTH * schedule.draws);
  }
  const weights = importanceWeights(draws, current);
  return { parameters, draws, weights, logLikelihoods: current, trace, converged };
}
