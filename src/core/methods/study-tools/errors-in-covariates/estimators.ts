import { cholesky, choleskyInverse, choleskySolve } from '@core/numeric/cholesky';
import { columnOf, identity, rowOf, type Matrix } from '@core/numeric/matrix';
import { quasiNewton, type Objective } from '@core/numeric/optimise/quasi-newton';
import { crossProduct } from '@core/numeric/products';
import { dot, indices } from '@core/numeric/vector';
import { EmpiricalLikelihood, ridgedFactor, throughInverse } from './empirical-likelihood';
import { CONDITIONAL, HUANG_WANG, Terms, WEIGHTED } from './equations';
import { findGoodRoot } from './newton';
import { calibrate, withErrorsScaled, type Sample } from './sample';

export const ESTIMATORS = {
  naive: 'Uncorrected',
  combined: 'Corrected (empirical likelihood)',
  conditional: 'Conditional score',
  weighted: 'Weighted correction',
  calibration: 'Regression calibration',
  huangWang: 'Huang–Wang',
};

export type Estimator = keyof typeof ESTIMATORS;

export const combinedTerms = (sample: Sample): Terms => new Terms(sample, [CONDITIONAL, WEIGHTED]);

const ordinaryTerms = (sample: Sample): Terms =>
  new Terms(withErrorsScaled(sample, 0), [CONDITIONAL]);

/** Ordinary logistic regression. Null when the covariates separate the outcomes. */
export function fitNaive(sample: Sample): Float64Array | null {
  return findGoodRoot(ordinaryTerms(sample), new Float64Array(sample.design.columns));
}

/** Minimises the mean of the terms in the metric of a covariance, given by its factor. */
function matchMoments(terms: Terms, factor: Matrix, start: Float64Array): Float64Array | null {
  const objective: Objective = (point, gradient, curvature) => {
    const solved = choleskySolve(factor, terms.at(point).mean);
    const jacobian = terms.jacobian();
    point.forEach((_, at) => (gradient[at] = -dot(columnOf(jacobian, at), solved)));
    curvature?.values.set(throughInverse(jacobian, factor).values);
    return -dot(terms.mean, solved) / 2;
  };
  const { point, converged } = quasiNewton(objective, start, {
    maxIterations: 100,
    tolerance: 1e-12,
  });
  return converged ? point : null;
}

/** The factor of the terms' mean squares and products. */
function spreadOf({ values }: Terms): Matrix | null {
  const products = crossProduct(values, values);
  return ridgedFactor({ ...products, values: products.values.map((value) => value / values.rows) });
}

function fitHuangWang(sample: Sample, start: Float64Array): Float64Array | null {
  const terms = new Terms(sample, HUANG_WANG);
  const first = matchMoments(terms, identity(terms.mean.length), start);
  const spread = first && spreadOf(terms.at(first));
  return first && spread && matchMoments(terms, spread, first);
}

function fitCombined(sample: Sample, naive: Float64Array): Float64Array | null {
  const likelihood = new EmpiricalLikelihood(combinedTerms(sample));
  const fromNaive = likelihood.maximise(naive);
  if (fromNaive) return fromNaive.coefficients;
  const root = findGoodRoot(new Terms(sample, [CONDITIONAL]), naive);
  return root && (likelihood.maximise(root)?.coefficients ?? null);
}

/** Null when the estimator has no sound solution near the naive fit. */
export function fitEstimator(
  estimator: Estimator,
  sample: Sample,
  naive: Float64Array,
): Float64Array | null {
  switch (estimator) {
    case 'naive':
      return naive;
    case 'combined':
      return fitCombined(sample, naive);
    case 'conditional':
      return findGoodRoot(new Terms(sample, [CONDITIONAL]), naive);
    case 'weighted':
      return findGoodRoot(new Terms(sample, [WEIGHTED]), naive);
    case 'huangWang':
      return fitHuangWang(sample, naive);
    case 'calibration': {
      const calibrated = calibrate(sample);
      return calibrated && fitNaive(calibrated);
    }
  }
}

/** Per person: the sandwich, or for the naive fit the usual information. */
function informationOf(
  estimator: Estimator,
  sample: Sample,
  coefficients: Float64Array,
): Matrix | null {
  if (estimator === 'calibration') return null;
  if (estimator === 'naive') {
    const jacobian = ordinaryTerms(sample).at(coefficients).jacobian();
    return { ...jacobian, values: jacobian.values.map((value) => -value) };
  }
  const equations = {
    combined: [CONDITIONAL, WEIGHTED],
    conditional: [CONDITIONAL],
    weighted: [WEIGHTED],
    huangWang: HUANG_WANG,
  };
  const terms = new Terms(sample, equations[estimator]).at(coefficients);
  const spread = spreadOf(terms);
  return spread && throughInverse(terms.jacobian(), spread);
}

/** With the error covariance taken as known. Null for regression calibration, which is resampled. */
export function standardErrors(
  estimator: Estimator,
  sample: Sample,
  coefficients: Float64Array,
): number[] | null {
  const information = informationOf(estimator, sample, coefficients);
  const factor = information && cholesky(information);
  if (!factor) return null;
  const covariance = choleskyInverse(factor);
  return indices(covariance.rows).map((at) =>
    Math.sqrt(rowOf(covariance, at)[at] / sample.signs.length),
  );
}
