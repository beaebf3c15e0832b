import { singularSystem } from '@core/numeric/eigen';
import { identity, matrixOf, rowsOf, type Matrix } from '@core/numeric/matrix';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { dot, scaleInPlace } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import type { Factorisation } from './factorisation';

const POWER_STEPS = 5;
const ROTATION_STEPS = 25;
const SMALLEST_STARTING_NOISE = 0.05;

/** Orthonormal rows close to the leading feature directions; fewer where the data's rank is lower. */
function leadingDirections(data: Matrix, terms: number, random: Random): Matrix {
  let samples = matrixOf(terms, data.columns, () => random.normal());
  return withWorkspace((space) => {
    const acrossFeatures = () =>
      multiplyByTransposed(samples, data, space.matrix(samples.rows, data.rows));
    for (let step = 0; step < POWER_STEPS; step++) {
      samples = withWorkspace(() => singularSystem(multiply(acrossFeatures(), data)).right);
    }
    return singularSystem(acrossFeatures()).right;
  });
}

/** Overwrites each loading with the slope of the varimax criterion there. */
function takeVarimaxSlopes({ values, columns }: Matrix): void {
  const meanSquare = 1 / columns;
  for (let at = 0; at < values.length; at++) values[at] *= values[at] * values[at] - meanSquare;
}

/** Varimax: turns the rows until each is concentrated on few features. */
function rotateToSparse(directions: Matrix, random: Random): Matrix {
  const { rows, columns } = directions;
  return withWorkspace((space) => {
    const original = space.copy(directions);
    const rotated = space.matrix(rows, columns);
    let gradient = matrixOf(rows, rows, () => random.normal());
    let rotation = identity(rows);
    for (let step = 0; step < ROTATION_STEPS; step++) {
      const { left, right, values } = singularSystem(gradient);
      if (values.length < rows) break;
      rotation = crossProduct(left, right);
      takeVarimaxSlopes(multiply(rotation, original, rotated));
      gradient = multiplyByTransposed(rotated, original);
    }
    return multiply(rotation, original);
  });
}

/** A first guess for standardised data, with factors of unit second moment. */
export function drawStart(data: Matrix, terms: number, random: Random): Factorisation {
  const loadings = rotateToSparse(leadingDirections(data, terms, random), random);
  const factors = multiply(loadings, data);
  const covariances = multiplyByTransposed(factors, data);
  const noise = new Float64Array(data.rows).fill(1);
  for (let at = 0; at < loadings.values.length; at++) {
    noise[at % data.rows] -= (loadings.values[at] * covariances.values[at]) / data.columns;
  }
  const loadingRows = rowsOf(loadings);
  rowsOf(factors).forEach((factor, term) => {
    const size = Math.sqrt(dot(factor, factor) / factor.length);
    scaleInPlace(factor, 1 / size);
    scaleInPlace(loadingRows[term], size);
  });
  return { loadings, factors, noise: noise.map((left) => Math.max(left, SMALLEST_STARTING_NOISE)) };
}
