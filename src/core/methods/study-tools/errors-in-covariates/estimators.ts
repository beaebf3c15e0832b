import { choleskySolve } from '@core/numeric/cholesky';
import { columnOf, identity, rowsOf, type Matrix } from '@core/numeric/matrix';
import { quasiNewton, type Objective } from '@core/numeric/optimise/quasi-newton';
import { crossProduct } from '@core/numeric/products';
import { dot, mean } from '@core/numeric/vector';
import { EmpiricalLikelihood, ridgedFactor, throughInverse } from './empirical-likelihood';
import { CONDITIONAL, HUANG_WANG, Terms, WEIGHTED } from './equations';
import { findGoodRoot } from './newton';
import { calibrate, meanError, withErrorsScaled, type Sample } from './sample';

export const ESTIMATORS = {
  naive: 'Uncorrected',
  combined: 'Corrected (empirical likelihood)',
  conditional: 'Conditional score',
  weighted: 'Weighted correction',
  calibration: 'Regression calibration',
  huangWang: 'Huang–Wang',
};

export type Estimator = keyof typeof ESTIMATORS;

export const ESTIMATOR_IDS = Object.keys(ESTIMATORS) as Estimator[];

/** The logistic curve is close to a normal distribution function with this SD. */
const PROBIT_SCALE = 1.7;

export const combinedTerms = (sample: Sample): Terms => new Terms(sample, [CONDITIONAL, WEIGHTED]);

export const ordinaryTerms = (sample: Sample): Terms =>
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
export function spreadOf({ values }: Terms): Matrix | null {
  const products = crossProduct(values, values);
  return ridgedFactor({ ...products, values: products.values.map((value) => value / values.rows) });
}

function fitHuangWang(sample: Sample, start: Float64Array): Float64Array | null {
  const terms = new Terms(sample, HUANG_WANG);
  const first = matchMoments(terms, identity(terms.mean.length), start);
  const spread = first && spreadOf(terms.at(first));
  return first && spread && matchMoments(terms, spread, first);
}

/**
 * Near zero slopes the two equations coincide, and the search can stall on the discontinuity
 * there. The conditional score then stands for both.
 */
function fitCombined(sample: Sample, naive: Float64Array): Float64Array | null {
  const likelihood = new EmpiricalLikelihood(combinedTerms(sample));
  const fromNaive = likelihood.maximise(naive);
  if (fromNaive) return fromNaive.coefficients;
  const root = findGoodRoot(new Terms(sample, [CONDITIONAL]), naive);
  return root && (likelihood.maximise(root)?.coefficients ?? root);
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

/**
 * Calibration leaves some of the true log odds unknown, which flattens the fitted curve. This is
 * the factor that undoes it when that part is normal; infinite if no true slope could give the fit.
 */
export function calibrationShortfall(sample: Sample, coefficients: Float64Array): number {
  const timesCoefficients = (matrix: Matrix) => rowsOf(matrix).map((row) => dot(row, coefficients));
  const meanSquare = ({ design }: Sample) => mean(timesCoefficients(design).map((eta) => eta ** 2));
  const calibrated = calibrate(sample);
  if (!calibrated) return Infinity;
  const error = dot(timesCoefficients(meanError(sample)), coefficients);
  const unknown = meanSquare(sample) - error - meanSquare(calibrated);
  return 1 / Math.sqrt(Math.max(0, 1 - unknown / PROBIT_SCALE ** 2));
}
