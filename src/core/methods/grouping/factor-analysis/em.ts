import { cholesky, choleskyInverse, logDeterminant } from '@core/numeric/cholesky';
import { addToDiagonal, copyMatrix, divideColumns, type Matrix } from '@core/numeric/matrix';
import { accelerate } from '@core/numeric/optimise/accelerate';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, sum, sumOfSquares } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';

export const LEAST_UNIQUENESS = 0.005;
const TOLERANCE_PER_VALUE = 1e-11;
const SWEEPS = 3;

export interface Factors {
  /** Factors × features. */
  loadings: Matrix;
  uniquenesses: Float64Array;
}

export interface Settings {
  nonNegative: boolean;
  /** The precision of the loadings' normal prior; 0 is flat. */
  shrinkage: number;
  iterations: number;
}

/** With M = I + LᵀΨ⁻¹L: `weights` (factors × features) turn a sample into its expected factors. */
export function posteriorOf({ loadings, uniquenesses }: Factors): {
  precision: Matrix;
  covariance: Matrix;
  weights: Matrix;
  logDeterminant: number;
} | null {
  const scaled = divideColumns(loadings, uniquenesses);
  const precision = addToDiagonal(multiplyByTransposed(scaled, loadings), 1);
  const factor = cholesky(precision);
  if (!factor) return null;
  const covariance = choleskyInverse(factor);
  return {
    precision,
    covariance,
    weights: multiply(covariance, scaled),
    logDeterminant: logDeterminant(factor),
  };
}

/** `cross` is E[f xᵀ] and `second` is E[f fᵀ]. Each loading in turn, and then the uniqueness. */
function maximise(
  { loadings, uniquenesses }: Factors,
  cross: Float64Array,
  second: Float64Array,
  ridge: number,
  least: number,
): void {
  const { rows: k, columns: features, values } = loadings;
  for (let feature = 0; feature < features; feature++) {
    let unexplained = 1;
    for (let sweep = 0; sweep <= SWEEPS; sweep++) {
      for (let factor = 0; factor < k; factor++) {
        const at = factor * features + feature;
        const own = second[factor * (k + 1)];
        let fitted = 0;
        for (let other = 0; other < k; other++)
          fitted += second[factor * k + other] * values[other * features + feature];
        if (sweep === SWEEPS) unexplained += values[at] * (fitted - 2 * cross[at]);
        else
          values[at] = Math.max(
            least,
            (cross[at] - fitted + own * values[at]) / (own + ridge * uniquenesses[feature]),
          );
      }
    }
    uniquenesses[feature] = Math.max(LEAST_UNIQUENESS, unexplained);
  }
}

/** EM on samples × features whose columns have mean 0 and mean square 1. */
export function fitFactors(
  standardised: Matrix,
  start: Factors,
  settings: Settings,
): Factors & { objective: number; logLikelihood: number; converged: boolean } {
  const { rows: samples, columns: features } = standardised;
  const count = start.loadings.values.length;
  const least = settings.nonNegative ? 0 : -Infinity;
  const unpack = (point: Float64Array): Factors => ({
    loadings: { ...start.loadings, values: point.subarray(0, count) },
    uniquenesses: point.subarray(count),
  });
  const penalty = ({ loadings }: Factors) =>
    (settings.shrinkage / 2) * sumOfSquares(loadings.values);
  return withWorkspace((space) => {
    const data = space.copy(standardised);
    let expected = start.loadings;
    let second: Float64Array = new Float64Array(0);
    function evaluate(point: Float64Array): number {
      // An extrapolated point may have left the allowed region.
      for (let at = 0; at < point.length; at++)
        point[at] = Math.max(point[at], at < count ? least : LEAST_UNIQUENESS);
      const factors = unpack(point);
      const posterior = posteriorOf(factors);
      if (!posterior) return -Infinity;
      expected = multiplyByTransposed(posterior.weights, data);
      const moments = multiplyByTransposed(expected, expected).values.map(
        (value) => value / samples,
      );
      second = moments.map((value, at) => value + posterior.covariance.values[at]);
      const own = sum(
        factors.uniquenesses.map((value) => LOG_TWO_PI + Math.log(value) + 1 / value),
      );
      const deviance = own + posterior.logDeterminant - dot(posterior.precision.values, moments);
      return (-samples / 2) * deviance - penalty(factors);
    }
    function step(point: Float64Array): void {
      const cross = multiply(expected, data).values.map((value) => value / samples);
      maximise(unpack(point), cross, second, settings.shrinkage / samples, least);
    }
    const first = Float64Array.from([...start.loadings.values, ...start.uniquenesses]);
    const limits = {
      maxIterations: settings.iterations,
      tolerance: TOLERANCE_PER_VALUE * samples * features,
    };
    const { point, objective, converged } = accelerate(
      { evaluate, step, monotone: true },
      first,
      limits,
    );
    const factors = unpack(point);
    return {
      loadings: copyMatrix(factors.loadings),
      uniquenesses: factors.uniquenesses.slice(),
      ...{ objective, logLikelihood: objective + penalty(factors), converged },
    };
  });
}
