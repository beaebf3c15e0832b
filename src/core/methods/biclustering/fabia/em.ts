import { copyMatrix, filledMatrix, rowOf, rowsOf, type Matrix } from '@core/numeric/matrix';
import { iterate } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { LOG_TWO_PI } from '@core/numeric/special';
import { scaleInPlace, softThreshold, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { SMALLEST_NOISE, updateInTurn, type Factorisation } from './factorisation';
import { settleThreshold } from './penalty';
import { inferFactors, project, type FactorPrior, type Posterior } from './posterior';
import { projectToSparseness } from './sparseness';

export interface Priors {
  /** FABIA's penalty without units, or null for FABIAS. */
  rate: number | null;
  /** FABIAS's least sparseness (spL). */
  sparseness: number;
  /** The paper's spl and spz. */
  loadingExponent: number;
  factorExponent: number;
}

export interface EmState extends Factorisation {
  /** The variational variances ξ, terms × samples. */
  variances: Matrix;
  factorPrior: FactorPrior;
}

export interface EmFit extends EmState {
  /** The variational lower bound on the log-likelihood, without the penalty. */
  bound: number;
  converged: boolean;
}

/** Keeps the sparser priors' penalty finite at a loading of zero. */
const SMALLEST_LOADING = 1e-3;

/** A term's threshold (the paper's α/l), given its unpenalised loadings and how much each is cut. */
type ThresholdRule = (term: number, loadings: Float64Array, weights: Float64Array) => number;

function updateLoadings(
  { loadings, noise }: EmState,
  cross: Matrix,
  moments: Matrix,
  priors: Priors,
  thresholdOf: ThresholdRule,
): void {
  const exponent = priors.loadingExponent;
  updateInTurn(loadings, cross, moments, (row, rest, term) => {
    const moment = moments.values[term * moments.columns + term];
    const weights =
      exponent === 0
        ? noise
        : row.map(
            (loading, at) => noise[at] / Math.max(SMALLEST_LOADING, Math.abs(loading)) ** exponent,
          );
    const threshold = thresholdOf(term, rest, weights);
    for (let at = 0; at < row.length; at++) {
      row[at] = softThreshold(rest[at], threshold * weights[at]) / moment;
    }
    if (priors.rate === null) projectToSparseness(row, priors.sparseness);
  });
}

/** The expected squared residual of each feature, whose own second moment is 1. */
function updateNoise({ loadings, noise }: EmState, cross: Matrix, fitted: Matrix): void {
  noise.fill(1);
  for (let start = 0; start < fitted.values.length; start += noise.length) {
    for (let feature = 0; feature < noise.length; feature++) {
      const at = start + feature;
      noise[feature] += loadings.values[at] * (fitted.values[at] - 2 * cross.values[at]);
    }
  }
  for (let at = 0; at < noise.length; at++) noise[at] = Math.max(SMALLEST_NOISE, noise[at]);
}

/** The factors' posterior, with the whole variational bound at `state`. */
export function expectation(data: Matrix, state: EmState): Posterior {
  const projection = project(data, state.loadings, state.noise);
  const posterior = inferFactors(projection, state.variances, state.factorPrior);
  let noiseCost = 0;
  for (const variance of state.noise) noiseCost += LOG_TWO_PI + Math.log(variance) + 1 / variance;
  return { ...posterior, bound: posterior.bound - (data.columns * noiseCost) / 2 };
}

/** Updates `state`. */
export function maximisation(
  data: Matrix,
  state: EmState,
  { means, moments, variances }: Posterior,
  priors: Priors,
  thresholdOf: ThresholdRule,
): void {
  state.factors = means;
  state.variances = variances;
  withWorkspace((space) => {
    const cross = multiplyByTransposed(means, data, space.matrix(means.rows, data.rows));
    scaleInPlace(cross.values, 1 / data.columns);
    updateLoadings(state, cross, moments, priors, thresholdOf);
    const fitted = multiply(moments, state.loadings, space.matrix(means.rows, data.rows));
    updateNoise(state, cross, fitted);
  });
}

/** Left alone, the loadings would escape their penalty by shrinking while the factors grow. */
function holdFactorScale(loadings: Matrix, posterior: Posterior, exponent: number): void {
  const moments = rowsOf(posterior.moments);
  const sizes = moments.map((row, term) => Math.sqrt(row[term]));
  sizes.forEach((size, term) => {
    scaleInPlace(rowOf(loadings, term), size);
    scaleInPlace(rowOf(posterior.means, term), 1 / size);
    scaleInPlace(rowOf(posterior.variances, term), size ** (-2 * exponent));
    moments[term].set(moments[term].map((moment, other) => moment / (size * sizes[other])));
  });
}

/** At unit scale, a factor's prior must pull inwards as hard as its loadings' penalty pushes out. */
function tighten({ variances, factorPrior: { tightness } }: EmState, penalties: number[]): void {
  penalties.forEach((penalty, term) => {
    scaleInPlace(rowOf(variances, term), tightness[term] / (1 + penalty));
    tightness[term] = 1 + penalty;
  });
}

function absoluteSum(values: Float64Array): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += Math.abs(values[at]);
  return total;
}

/** The paper's variational EM, on data whose features have unit second moment. */
export function fitByEm(
  data: Matrix,
  start: Factorisation,
  priors: Priors,
  stopping: Stopping,
): EmFit {
  const { rate } = priors;
  const state: EmState = {
    loadings: copyMatrix(start.loadings),
    factors: start.factors,
    noise: start.noise.slice(),
    variances: filledMatrix(start.factors.rows, data.columns, 1),
    factorPrior: {
      exponent: priors.factorExponent,
      tightness: new Float64Array(start.factors.rows).fill(1),
    },
  };
  const thresholds = new Float64Array(start.factors.rows);
  const thresholdOf: ThresholdRule = (term, loadings, weights) => {
    if (rate) thresholds[term] = settleThreshold(rate, thresholds[term], loadings, weights);
    return thresholds[term];
  };
  let bound = 0;
  const { converged } = iterate(() => {
    const posterior = expectation(data, state);
    bound = posterior.bound;
    if (rate !== null) holdFactorScale(state.loadings, posterior, priors.factorExponent);
    maximisation(data, state, posterior, priors, thresholdOf);
    const penalties = rowsOf(state.loadings).map(
      (row, term) => thresholds[term] * absoluteSum(row),
    );
    tighten(state, penalties);
    return bound - data.columns * sum(penalties);
  }, stopping);
  return { ...state, bound, converged };
}
