import { choleskyInverse } from '@core/numeric/cholesky';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import { newton, type Concave } from '@core/numeric/optimise/newton';
import { dot } from '@core/numeric/vector';

export interface Mode {
  point: Float64Array;
  /** The log-likelihood less the penalty. */
  objective: number;
  converged: boolean;
  covariance(): Matrix;
}

/** Keeps a weight finite when two items never occur together, and barely moves any other. */
export const WEIGHT_PRIOR_DEVIATION = 2.5;
export const WEIGHT_PRECISION = WEIGHT_PRIOR_DEVIATION ** -2;
export const BIAS_PRECISION = 1e-6;

const STOPPING = { maxIterations: 100, tolerance: 1e-8 };

/** The mode under independent normal priors of the given precisions. */
export function findMode(likelihood: Concave, start: Float64Array, precisions: Float64Array): Mode {
  const posterior: Concave = (point) => {
    const own = likelihood(point);
    const pull = point.map((entry, at) => entry * precisions[at]);
    const derivatives = () => {
      const { gradient, information } = own.derivatives();
      precisions.forEach((precision, at) => (rowOf(information, at)[at] += precision));
      return { gradient: gradient.map((entry, at) => entry - pull[at]), information };
    };
    return { objective: own.objective - dot(point, pull) / 2, derivatives };
  };
  const summit = newton(posterior, start, STOPPING);
  if (!summit) throw new Error('The penalised information is not positive definite.');
  return { ...summit, covariance: () => choleskyInverse(summit.factor) };
}
