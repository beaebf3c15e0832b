import { Covariance, type Regression } from '@core/models/wide-mixed/covariance';
import {
  fittedValues,
  residualsOf,
  termProducts,
  type Design,
  type Members,
} from '@core/models/wide-mixed/design';
import { improveVariances, varianceState } from '@core/models/wide-mixed/variance-step';
import { addScaled, dot } from '@core/numeric/vector';

/** The loss gains λ‖β‖² / 2σ². The first `free` terms, the level and time, are not penalised. */
export interface Ridge {
  lambda: number;
  free: number;
  /** The coefficients have settled when steps gain less than this in log-likelihood. */
  settledGain: number;
}

const MOST_STEPS = 100;

export function ridgeSquares(coefficients: Float64Array, { lambda, free }: Ridge): number {
  const penalised = coefficients.subarray(free);
  return lambda * dot(penalised, penalised);
}

/**
 * Weighted generalised ridge regression by conjugate gradients. No matrix of terms by terms is
 * formed, so a step is linear in the covariates, and every step lowers the loss.
 */
export function ridgeCoefficients(
  covariance: Covariance,
  members: Members,
  start: Float64Array,
  { lambda, free, settledGain }: Ridge,
): Float64Array {
  const { design } = covariance;
  const stiffness = lambda / covariance.variances.residual;
  const scoresOf = (values: Float64Array, coefficients: Float64Array, sign: number) => {
    const scores = termProducts(design, covariance.solve(values), members);
    for (let term = free; term < scores.length; term++)
      scores[term] += sign * stiffness * coefficients[term];
    return scores;
  };
  const coefficients = start.slice();
  const slope = scoresOf(residualsOf(design, start, members.subjects), start, -1);
  const direction = slope.slice();
  let steepness = dot(slope, slope);
  // One step can gain little by chance, so it takes two in a row to stop.
  for (let step = 0, quietSteps = 0; step < MOST_STEPS && quietSteps < 2; step++) {
    const image = scoresOf(fittedValues(design, direction, members.subjects), direction, 1);
    const curvature = dot(direction, image);
    if (!(curvature > 1e-9 * dot(direction, direction)) || steepness < 1e-18) break;
    const length = steepness / curvature;
    addScaled(coefficients, direction, length);
    addScaled(slope, image, -length);
    quietSteps = (length * steepness) / 2 < settledGain ? quietSteps + 1 : 0;
    const previous = steepness;
    steepness = dot(slope, slope);
    for (let term = 0; term < slope.length; term++)
      direction[term] = slope[term] + (steepness / previous) * direction[term];
  }
  return coefficients;
}

/** One pass over the coefficients and the variances. It never raises the loss that it returns. */
export function improveRegression(
  design: Design,
  start: Regression,
  members: Members,
  ridge: Ridge,
): Regression & { loss: number } {
  const covariance = new Covariance(design, start.variances, members.subjects);
  const coefficients = ridgeCoefficients(covariance, members, start.coefficients, ridge);
  const residuals = residualsOf(design, coefficients, members.subjects);
  const problem = { residuals, members, penalty: { ridge: ridgeSquares(coefficients, ridge) } };
  const state = improveVariances(varianceState(covariance, problem), problem);
  return { coefficients, variances: state.covariance.variances, loss: state.loss };
}
