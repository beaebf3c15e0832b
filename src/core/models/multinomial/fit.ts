import { rowOf, selectRows, type Matrix } from '../../numeric/matrix';
import { accelerate } from '../../numeric/optimise/accelerate';
import type { Stopping } from '../../numeric/optimise/stopping';
import { indices } from '../../numeric/vector';
import { withWorkspace } from '../../numeric/workspace';
import type { Descent, WorkingSet } from './descent';
import type { MultinomialModel, Observations, Penalty } from './model';

export interface MultinomialFit extends MultinomialModel {
  logLikelihood: number;
  /** The penalised log-likelihood. */
  objective: number;
  converged: boolean;
  /** The objective after each step. */
  trace: number[];
}

export interface MultinomialProblem {
  /** After a fit, it holds that fit's probabilities and memberships. */
  descent: Descent;
  observations: Observations;
  penalty: Penalty;
}

// Features that are nearly pulled in join the working set too, which saves passes over the rest.
const NEAR_THRESHOLD = 0.9;
const FEWEST_ENTRANTS = 40;

function penaltyOf(coefficients: Float64Array, classes: number, penalty: Penalty): number {
  let total = 0;
  for (let first = 0; first < coefficients.length; first += classes) {
    let squares = 0;
    let sizes = 0;
    for (let at = first; at < first + classes; at++) {
      squares += coefficients[at] * coefficients[at];
      sizes += Math.abs(coefficients[at]);
    }
    total += penalty.threshold * (penalty.grouped ? Math.sqrt(squares) : sizes);
    total += (penalty.ridge / 2) * squares;
  }
  return total;
}

function withoutZeros(features: number[], coefficients: Matrix) {
  const kept = indices(features.length).filter((row) =>
    rowOf(coefficients, row).some((value) => value !== 0),
  );
  return {
    features: kept.map((row) => features[row]),
    coefficients: selectRows(coefficients, kept),
  };
}

/** Fits the start's own features and the `entrants`; all others stay at zero. */
export function fitOnFeatures(
  { descent, observations, penalty }: MultinomialProblem,
  start: MultinomialModel,
  limits: Stopping,
  entrants: number[] = [],
): MultinomialFit {
  const { classes, totalWeight } = descent;
  const features = [...start.features, ...entrants];
  // A point holds the observation's parameters, then the intercepts, then the coefficients.
  const interceptsAt = start.observation.length;
  const coefficientsAt = interceptsAt + classes;
  const first = new Float64Array(coefficientsAt + features.length * classes);
  first.set(start.observation);
  first.set(start.intercepts, interceptsAt);
  first.set(start.coefficients.values, coefficientsAt);

  return withWorkspace((space) => {
    const set: WorkingSet = {
      features: space.integers(features.length),
      coefficients: space.vector(features.length * classes),
    };
    set.features.set(features);
    let logLikelihood = NaN;
    const evaluate = (point: Float64Array): number => {
      const observation = point.subarray(0, interceptsAt);
      set.coefficients.set(point.subarray(coefficientsAt));
      const likelihoods = observations.likelihoods(observation);
      logLikelihood = descent.expect(point.subarray(interceptsAt), set, likelihoods);
      if (observations.areShares) logLikelihood = descent.holdTo(likelihoods);
      const cost = totalWeight * penaltyOf(set.coefficients, classes, penalty);
      return logLikelihood + observations.logPrior(observation) - cost;
    };
    const step = (point: Float64Array): void => {
      observations.improve(point.subarray(0, interceptsAt), descent.memberships);
      descent.sweep(point.subarray(interceptsAt), set, penalty);
      point.set(set.coefficients, coefficientsAt);
    };
    const { point, ...climb } = accelerate(
      { evaluate, step, monotone: observations.monotone },
      first,
      limits,
    );
    const values = point.subarray(coefficientsAt);
    return {
      ...withoutZeros(features, { rows: features.length, columns: classes, values }),
      intercepts: point.slice(interceptsAt, coefficientsAt),
      observation: point.slice(0, interceptsAt),
      logLikelihood,
      ...climb,
    };
  });
}

/** The features to try next, or none when no feature outside `tried` would leave zero. */
function findEntrants({ descent, penalty }: MultinomialProblem, held: number[], tried: number[]) {
  const pulls = descent.pulls(penalty.grouped);
  for (const feature of held) pulls[feature] = 0;
  const near: number[] = [];
  for (let feature = 0; feature < pulls.length; feature++) {
    if (pulls[feature] > NEAR_THRESHOLD * penalty.threshold) near.push(feature);
  }
  const settled = new Set(tried);
  const wanted = (feature: number) => pulls[feature] > penalty.threshold && !settled.has(feature);
  if (!near.some(wanted)) return [];
  near.sort((first, second) => pulls[second] - pulls[first]);
  return near.slice(0, Math.max(FEWEST_ENTRANTS, held.length));
}

/**
 * Penalised multinomial regression over all features, by EM when the classes are hidden.
 * `maxPasses` limits the passes over the whole design, for a rough fit.
 */
export function fitMultinomial(
  problem: MultinomialProblem,
  start: MultinomialModel,
  limits: Stopping,
  maxPasses = 50,
): MultinomialFit {
  let fit = fitOnFeatures(problem, start, { ...limits, maxIterations: 0 });
  let entrants = findEntrants(problem, fit.features, []);
  const trace: number[] = [];
  for (let pass = 1; ; pass++) {
    const tried = [...fit.features, ...entrants];
    fit = fitOnFeatures(problem, fit, limits, entrants);
    trace.push(...fit.trace);
    if (pass >= maxPasses) return { ...fit, trace, converged: false };
    entrants = findEntrants(problem, fit.features, tried);
    if (entrants.length === 0) return { ...fit, trace };
  }
}
