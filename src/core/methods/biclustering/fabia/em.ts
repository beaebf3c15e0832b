import { iterate, type Stopping } from '@core/analysis/iterate';
import { copyMatrix, rowOf, type Matrix } from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, softThreshold } from '@core/numeric/vector';
import {
  filled,
  rowsOf,
  scaleInPlace,
  SMALLEST_NOISE,
  unexplainedCross,
  type Factorisation,
} from './factorisation';
import { thresholdFor } from './penalty';
import { inferFactors, project } from './posterior';
import { projectToSparseness } from './sparseness';

export interface Priors {
  /** FABIA's penalty, or null for FABIAS. */
  alpha: number | null;
  /** FABIAS's least sparseness (spL). */
  sparseness: number;
  /** The paper's spl and spz. */
  loadingExponent: number;
  factorExponent: number;
}

export interface EmState extends Factorisation {
  /** The variational variances ξ, terms × samples. */
  variances: Matrix;
}

export interface EmFit extends Factorisation {
  /** The variational lower bound on the log-likelihood, without the penalty. */
  bound: number;
  converged: boolean;
}

/** Keeps the sparser priors' penalty finite at a loading of zero. */
const SMALLEST_LOADING = 1e-3;

/** One pass of coordinate ascent over the terms. A term's threshold is the paper's α/l. */
function updateLoadings(
  { loadings, noise }: EmState,
  cross: Matrix,
  moments: Matrix,
  priors: Priors,
  thresholds: number[],
): void {
  const rows = rowsOf(loadings);
  const exponent = priors.loadingExponent;
  rows.forEach((row, term) => {
    const rest = unexplainedCross(cross, moments, rows, term);
    const moment = moments.values[term * moments.columns + term];
    for (let feature = 0; feature < row.length; feature++) {
      let cut = thresholds[term] * noise[feature];
      if (exponent > 0) cut /= Math.max(SMALLEST_LOADING, Math.abs(row[feature])) ** exponent;
      row[feature] = softThreshold(rest[feature], cut) / moment;
    }
    if (priors.alpha === null) projectToSparseness(row, priors.sparseness);
  });
}

/** The expected squared residual of each feature, whose own second moment is 1. */
function updateNoise({ loadings, noise }: EmState, cross: Matrix, moments: Matrix): void {
  const fitted = multiply(moments, loadings).values;
  noise.fill(1);
  for (let start = 0; start < fitted.length; start += noise.length) {
    for (let feature = 0; feature < noise.length; feature++) {
      const at = start + feature;
      noise[feature] += loadings.values[at] * (fitted[at] - 2 * cross.values[at]);
    }
  }
  noise.set(noise.map((variance) => Math.max(SMALLEST_NOISE, variance)));
}

/** Updates `state`. Returns the bound before the step, and the factors' second moments. */
export function emStep(
  data: Matrix,
  state: EmState,
  priors: Priors,
  thresholds: number[],
): { bound: number; moments: Matrix } {
  const projection = project(data, state.loadings, state.noise);
  const posterior = inferFactors(projection, state.variances, priors.factorExponent);
  let noiseCost = 0;
  for (const variance of state.noise) noiseCost += LOG_TWO_PI + Math.log(variance) + 1 / variance;
  state.factors = posterior.means;
  state.variances = posterior.variances;
  const cross = multiplyByTransposed(posterior.means, data);
  scaleInPlace(cross.values, 1 / data.columns);
  updateLoadings(state, cross, posterior.moments, priors, thresholds);
  updateNoise(state, cross, posterior.moments);
  return { bound: posterior.bound - (data.columns * noiseCost) / 2, moments: posterior.moments };
}

/** Left alone, the loadings would escape their penalty by shrinking while the factors grow. */
function holdFactorScale(state: EmState, moments: Matrix, exponent: number): void {
  for (let term = 0; term < moments.rows; term++) {
    const moment = moments.values[term * moments.columns + term];
    scaleInPlace(rowOf(state.loadings, term), Math.sqrt(moment));
    scaleInPlace(rowOf(state.factors, term), 1 / Math.sqrt(moment));
    scaleInPlace(rowOf(state.variances, term), moment ** -exponent);
  }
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
  const { alpha } = priors;
  const state: EmState = {
    loadings: copyMatrix(start.loadings),
    factors: start.factors,
    noise: start.noise.slice(),
    variances: filled(start.factors.rows, data.columns, 1),
  };
  let bound = 0;
  const { converged } = iterate(() => {
    const totals = rowsOf(state.loadings).map(absoluteSum);
    const thresholds = totals.map((total) => thresholdFor(alpha ?? 0, total));
    const step = emStep(data, state, priors, thresholds);
    if (alpha !== null) holdFactorScale(state, step.moments, priors.factorExponent);
    bound = step.bound;
    return bound - data.columns * dot(thresholds, totals);
  }, stopping);
  return { loadings: state.loadings, factors: state.factors, noise: state.noise, bound, converged };
}
