import { singularSystem } from '@core/numeric/eigen';
import { matrixOf, type Matrix } from '@core/numeric/matrix';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { dot } from '@core/numeric/vector';
import { rowsOf, scaleInPlace, type Factorisation } from './factorisation';

const POWER_STEPS = 5;
const ROTATION_STEPS = 25;
const SMALLEST_STARTING_NOISE = 0.05;

/** Orthonormal rows close to the leading feature directions; fewer where the data's rank is lower. */
function leadingDirections(data: Matrix, terms: number, random: Random): Matrix {
  let samples = matrixOf(terms, data.columns, () => random.normal());
  for (let step = 0; step < POWER_STEPS; step++) {
    samples = singularSystem(multiply(multiplyByTransposed(samples, data), data)).right;
  }
  return singularSystem(multiplyByTransposed(samples, data)).right;
}

/** Varimax: turns the rows until each is concentrated on few features. */
function rotateToSparse(directions: Matrix, random: Random): Matrix {
  const { rows, columns } = directions;
  let gradient = matrixOf(rows, rows, () => random.normal());
  let rotated = directions;
  for (let step = 0; step < ROTATION_STEPS; step++) {
    const { left, right, values } = singularSystem(gradient);
    if (values.length < rows) break;
    rotated = multiply(crossProduct(left, right), directions);
    const pull = rotated.values.slice();
    for (let at = 0; at < pull.length; at++) pull[at] *= pull[at] * pull[at] - 1 / columns;
    gradient = multiplyByTransposed({ rows, columns, values: pull }, directions);
  }
  return rotated;
}

/** A first guess for standardised data, with factors of unit second moment. */
export function drawStart(data: Matrix, terms: number, random: Random): Factorisation {
  const loadings = rotateToSparse(leadingDirections(data, terms, random), random);
  const factors = multiply(loadings, data);
  const covariances = multiplyByTransposed(factors, data);
  const noise = new Float64Array(data.rows).fill(1);
  loadings.values.forEach((loading, at) => {
    noise[at % data.rows] -= (loading * covariances.values[at]) / data.columns;
  });
  const loadingRows = rowsOf(loadings);
  rowsOf(factors).forEach((factor, term) => {
    const size = Math.sqrt(dot(factor, factor) / factor.length);
    scaleInPlace(factor, 1 / size);
    scaleInPlace(loadingRows[term], size);
  });
  return { loadings, factors, noise: noise.map((left) => Math.max(left, SMALLEST_STARTING_NOISE)) };
}
