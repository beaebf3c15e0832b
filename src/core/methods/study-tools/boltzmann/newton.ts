import { cholesky, choleskyInverse, choleskySolve } from '@core/numeric/cholesky';
import type { Matrix } from '@core/numeric/matrix';
import { dot } from '@core/numeric/vector';

/** A concave log-likelihood at a point. The derivatives are computed only when asked for. */
export type Likelihood = (point: Float64Array) => {
  value: number;
  derivatives(): { gradient: Float64Array; information: Matrix };
};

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

const MOST_STEPS = 100;
const MOST_HALVINGS = 30;
const TOLERANCE = 1e-8;

/** Damped Newton steps under independent normal priors of the given precisions. */
export function findMode(
  likelihood: Likelihood,
  start: Float64Array,
  precisions: Float64Array,
): Mode {
  const evaluate = (point: Float64Array) => {
    const { value, derivatives } = likelihood(point);
    const pull = point.map((entry, at) => entry * precisions[at]);
    return { point, pull, derivatives, objective: value - dot(point, pull) / 2 };
  };
  let current = evaluate(start);
  for (let step = 0; ; step++) {
    const { point, pull, objective } = current;
    const { gradient, information } = current.derivatives();
    precisions.forEach(
      (precision, at) => (information.values[at * (point.length + 1)] += precision),
    );
    const factor = cholesky(information);
    if (!factor) throw new Error('The penalised information is not positive definite.');
    const slope = gradient.map((entry, at) => entry - pull[at]);
    const direction = choleskySolve(factor, slope);
    const converged = dot(slope, direction) < TOLERANCE;
    if (converged || step === MOST_STEPS)
      return { point, objective, converged, covariance: () => choleskyInverse(factor) };
    for (let halving = 0; halving < MOST_HALVINGS; halving++) {
      current = evaluate(point.map((entry, at) => entry + direction[at] / 2 ** halving));
      if (current.objective >= objective) break;
    }
  }
}
