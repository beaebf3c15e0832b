import { normalCdf } from '@core/numeric/distributions';
import { symmetricEigen } from '@core/numeric/eigen';
import { cellOf, copyMatrix, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { crossProduct, multiplyByTransposed } from '@core/numeric/products';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, indices, mean, variance } from '@core/numeric/vector';
import type { Chain } from './chain';
import { THINNING } from './expectations';
import type { Study } from './input';
import { addScaled } from './linear-system';
import type { Point } from './objective';
import type { Specification } from './specification';

export interface Likelihood {
  value: number;
  /** The standard error that is due to simulation. */
  error: number;
}

export const PATH_POINTS = 20;
const BURN_IN = 10;
const BATCHES = 5;

/** Gauss–Legendre nodes on (0, 1), descending, from the eigensystem of Jacobi's matrix. */
function quadrature(count: number): { node: number; weight: number }[] {
  const { values, vectors } = symmetricEigen(
    matrixOf(count, count, (row, column) => {
      const degree = Math.max(row, column);
      return Math.abs(row - column) === 1 ? degree / Math.sqrt(4 * degree ** 2 - 1) : 0;
    }),
  );
  return indices(count).map((at) => ({
    node: (values[at] + 1) / 2,
    weight: cellOf(vectors, at, 0) ** 2,
  }));
}

/** measured × record: takes a record to its standard scores, ignoring the products of traits. */
function standardiser(
  { measured, regressors, products }: Specification,
  { implied }: Point,
): Matrix {
  const ignored = new Set(products.map(({ regressor }) => measured + regressor));
  return matrixOf(measured, measured + regressors, (row, at) => {
    const deviation = Math.sqrt(cellOf(implied.covariance, row, row));
    if (at < measured) return +(row === at) / deviation;
    return ignored.has(at) ? 0 : -cellOf(implied.means, row, at - measured) / deviation;
  });
}

/** The log of the integral, over all that is unknown, of exp(−(standard scores)² / 2). */
function logIndependentIntegral(
  study: Study,
  state: Matrix,
  toScores: Matrix,
  edges: number[][],
): number {
  const scores = multiplyByTransposed(state, toScores);
  let total = 0;
  for (let subject = 0; subject < state.rows; subject++) {
    const answers = rowOf(study.answers, subject);
    rowOf(scores, subject).forEach((score, cell) => {
      const [answer, scale] = [answers[cell] ?? NaN, cellOf(toScores, cell, cell)];
      const whole = LOG_TWO_PI / 2 - Math.log(scale);
      if (Number.isNaN(answer)) total += whole;
      else if (edges[cell].length === 2) total -= score ** 2 / 2;
      else {
        const [low, high] = [answer, answer + 1].map((edge) => {
          return score + (edges[cell][edge] - cellOf(state, subject, cell)) * scale;
        });
        total += whole + Math.log(low > 0 ? normalMass(-high, -low) : normalMass(low, high));
      }
    });
  }
  return total;
}

function normalMass(low: number, high: number): number {
  const mass = (high === Infinity ? 1 : normalCdf(high)) - (low === -Infinity ? 0 : normalCdf(low));
  return Math.max(mass, Number.MIN_VALUE);
}

/**
 * The log-likelihood, along a path from independent variables, whose integral is known, to the
 * model. The share of the model is the square of the node, as the integrand is steep near zero.
 */
export function pathLikelihood(
  study: Study,
  model: Specification,
  point: Point,
  chain: Chain,
  draws: number,
): Likelihood {
  const { state } = chain;
  const energyOf = (form: Matrix) => dot(form.values, crossProduct(state, state).values) / 2;
  const constant = state.rows * point.implied.logConstant;
  if (!chain.hasUnknowns) return { value: constant - energyOf(point.implied.energy), error: 0 };
  const toScores = standardiser(model, point);
  const independent = crossProduct(toScores, toScores);
  const difference = addScaled(copyMatrix(point.implied.energy), independent, -1);
  let value = constant + logIndependentIntegral(study, state, toScores, point.edges);
  let errorVariance = 0;
  const drawEnergy = () => {
    chain.sweep(THINNING);
    return energyOf(difference);
  };
  for (const { node, weight } of quadrature(PATH_POINTS)) {
    chain.aim(addScaled(copyMatrix(independent), difference, node ** 2), point.edges);
    chain.sweep(BURN_IN);
    const perBatch = Math.ceil(draws / THINNING / BATCHES);
    const batches = indices(BATCHES).map(() => mean(indices(perBatch).map(drawEnergy)));
    value -= 2 * node * weight * mean(batches);
    errorVariance += ((2 * node * weight) ** 2 * variance(batches)) / BATCHES;
  }
  return { value, error: Math.sqrt(errorVariance) };
}
