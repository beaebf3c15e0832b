import { cholesky, choleskyInverse, choleskySolve } from '../../numeric/cholesky';
import { identity, lowerCells, matrixOf, rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { quasiNewton, type Objective } from '../../numeric/optimise/quasi-newton';
import { LOG_TWO_PI } from '../../numeric/special';
import { addScaled, dot, scaleInPlace } from '../../numeric/vector';
import { Marginaliser, type MixedModel } from './marginal';
import type { SubjectStatistics } from './statistics';

export interface MixedFit extends MixedModel {
  logLikelihood: number;
  converged: boolean;
  /** Of the coefficients, taking the variances as known. */
  coefficientCovariance: Matrix;
}

export interface MixedSettings {
  /** One per subject, such as the probabilities of one class. */
  weights?: ArrayLike<number>;
  /** Λ of an earlier fit. The identity suits columns of unit scale. */
  start?: Matrix;
  maxIterations?: number;
}

/** The best coefficients and residual variance for a given Λ; null if the design is singular. */
function profile(
  statistics: SubjectStatistics,
  relativeFactor: Matrix,
  weights?: ArrayLike<number>,
) {
  const { fixedCount, visitCounts } = statistics;
  const marginal = new Marginaliser(statistics, relativeFactor);
  const width = fixedCount + 1;
  const totals = zeros(width, width);
  let [visits, logDeterminants] = [0, 0];
  for (let subject = 0; subject < visitCounts.length; subject++) {
    const weight = weights?.[subject] ?? 1;
    addScaled(totals.values, marginal.load(subject).products.values, weight);
    visits += weight * visitCounts[subject];
    logDeterminants += weight * marginal.logDeterminant;
  }
  const factor = cholesky(
    matrixOf(fixedCount, fixedCount, (row, column) => totals.values[row * width + column]),
  );
  if (!factor) return null;
  const responses = rowOf(totals, fixedCount);
  const coefficients = choleskySolve(factor, responses.subarray(0, fixedCount));
  const residualVariance = (responses[fixedCount] - dot(coefficients, responses)) / visits;
  if (!(residualVariance > 0)) return null;
  const logLikelihood =
    -0.5 * (visits * (LOG_TWO_PI + Math.log(residualVariance) + 1) + logDeterminants);
  return { coefficients, relativeFactor, residualVariance, logLikelihood, factor, totals };
}

/** Σ w ssᵀ/σ², where s = ZᵀW⁻¹r. */
function scoreSpread(
  statistics: SubjectStatistics,
  model: MixedModel,
  weights?: ArrayLike<number>,
): Matrix {
  const { fixedCount, randomCount, visitCounts } = statistics;
  const marginal = new Marginaliser(statistics, model.relativeFactor);
  const scores = new Float64Array(fixedCount);
  const spread = zeros(randomCount, randomCount);
  for (let subject = 0; subject < visitCounts.length; subject++) {
    const weight = (weights?.[subject] ?? 1) / model.residualVariance;
    marginal.load(subject).residualProducts(model.coefficients, scores);
    for (let row = 0; row < randomCount; row++) {
      for (let at = 0; at < randomCount; at++)
        spread.values[row * randomCount + at] += weight * scores[row] * scores[at];
    }
  }
  return spread;
}

/** Maximum likelihood (not REML). Null when the design is singular or fits the data exactly. */
export function fitMixedModel(
  statistics: SubjectStatistics,
  settings: MixedSettings = {},
): MixedFit | null {
  const size = statistics.randomCount;
  const { weights, start = identity(size), maxIterations = 500 } = settings;
  const cells = lowerCells(size);
  const factorAt = (point: Float64Array) =>
    matrixOf(size, size, (row, column) =>
      column > row ? 0 : point[(row * (row + 1)) / 2 + column],
    );

  const evaluate: Objective = (point, gradient, curvature) => {
    const model = profile(statistics, factorAt(point), weights);
    if (!model) return -Infinity;
    const spread = scoreSpread(statistics, model, weights);
    cells.forEach(({ row, column }, at) => {
      const information = rowOf(model.totals, row);
      gradient[at] = rowOf(spread, row).reduce(
        (total, value, other) =>
          total + (value - information[other]) * model.relativeFactor.values[other * size + column],
        0,
      );
      curvature?.values.set(
        cells.map((cell) => (cell.column === column ? information[cell.row] : 0)),
        at * cells.length,
      );
    });
    return model.logLikelihood;
  };

  // A zero on Λ's diagonal is a stationary point, which a start must stay clear of.
  const first = Float64Array.from(
    cells,
    ({ row, column }) => start.values[row * size + column] || (row === column ? 0.01 : 0),
  );
  const { point, converged } = quasiNewton(evaluate, first, { maxIterations, tolerance: 1e-10 }, 3);
  const best = profile(statistics, factorAt(point), weights);
  if (!best) return null;
  const { coefficients, relativeFactor, residualVariance, logLikelihood } = best;
  const coefficientCovariance = choleskyInverse(best.factor);
  scaleInPlace(coefficientCovariance.values, residualVariance);
  return {
    coefficients,
    relativeFactor,
    residualVariance,
    logLikelihood,
    converged,
    coefficientCovariance,
  };
}
