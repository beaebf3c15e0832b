import { choleskyInverse, factorOf, logDeterminant } from '@core/numeric/cholesky';
import { columnOf, filledMatrix, rowsOf, zeros, type Matrix } from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { addScaled, dot, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { weighColumns } from './factorisation';

const SMALLEST_VARIANCE = 1e-8;
const LARGEST_VARIANCE = 1e6;
const SCORING_STEPS = 10;

/** All that the factors' posterior needs to know of the data. */
export interface Projection {
  /** ΛᵀΨ⁻¹X, terms × samples. */
  projected: Matrix;
  /** ΛᵀΨ⁻¹Λ. */
  gram: Matrix;
}

export interface FactorPrior {
  /** The paper's spz: 0.5 for a Laplace prior, more for sparser ones. */
  exponent: number;
  /** For each term, the prior's inverse scale. */
  tightness: Float64Array;
}

export interface Posterior {
  /** terms × samples. */
  means: Matrix;
  /** E[zzᵀ], averaged over the samples. */
  moments: Matrix;
  /** The next variational variances ξ, terms × samples. */
  variances: Matrix;
  /** The factors' part of the variational bound, at the variances that were given. */
  bound: number;
}

export function project(data: Matrix, loadings: Matrix, noise: Float64Array): Projection {
  const precisions = noise.map((variance) => 1 / variance);
  return withWorkspace((space) => {
    const weighted = weighColumns(loadings, precisions, space.matrix(loadings.rows, data.rows));
    return { projected: multiply(weighted, data), gram: multiplyByTransposed(weighted, loadings) };
  });
}

/** The E-step, from the variational variances that are given. */
export function inferFactors(
  { projected, gram }: Projection,
  given: Matrix,
  { exponent, tightness }: FactorPrior,
): Posterior {
  const { rows: terms, columns: samples } = projected;
  const means = zeros(terms, samples);
  const variances = zeros(terms, samples);
  const moments = zeros(terms, terms);
  const precision = zeros(terms, terms);
  const covariance = zeros(terms, terms);
  const covarianceRows = rowsOf(covariance);
  let bound = samples * sum(tightness.map(Math.log));
  for (let sample = 0; sample < samples; sample++) {
    precision.values.set(gram.values);
    for (let term = 0; term < terms; term++) {
      precision.values[term * terms + term] += 1 / given.values[term * samples + sample];
    }
    choleskyInverse(factorOf(precision, precision), covariance);
    const evidence = columnOf(projected, sample);
    for (let term = 0; term < terms; term++) {
      const at = term * samples + sample;
      const mean = dot(covarianceRows[term], evidence);
      const moment = covariance.values[term * terms + term] + mean * mean;
      const variance = moment ** exponent / tightness[term];
      means.values[at] = mean;
      variances.values[at] = Math.min(LARGEST_VARIANCE, Math.max(SMALLEST_VARIANCE, variance));
      bound += (mean * evidence[term] - tightness[term] ** 2 * given.values[at]) / 2;
    }
    bound -= logDeterminant(precision) / 2;
    addScaled(moments.values, covariance.values, 1);
  }
  const products = multiplyByTransposed(means, means).values;
  moments.values = moments.values.map((total, at) => (total + products[at]) / samples);
  return { means, moments, variances, bound };
}

/** Each sample's factors under a finished model. A sample's result depends on no other sample. */
export function scoreSamples(projection: Projection, prior: FactorPrior): Posterior {
  const { rows, columns } = projection.projected;
  let posterior = inferFactors(projection, filledMatrix(rows, columns, 1), prior);
  for (let step = 1; step < SCORING_STEPS; step++) {
    posterior = inferFactors(projection, posterior.variances, prior);
  }
  return posterior;
}
