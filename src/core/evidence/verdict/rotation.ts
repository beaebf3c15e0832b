import { singularSystem } from '../../numeric/eigen';
import { matrixOf, rowOf, type Matrix } from '../../numeric/matrix';
import { orthonormalRows } from '../../numeric/orthonormal';
import { multiply, multiplyByTransposed } from '../../numeric/products';
import type { Random } from '../../numeric/random';
import { extent, mean, present } from '../../numeric/vector';
import { balanceRows, centreRows } from '../features';

/** How the samples spread along each principal component: as a bell, or evenly. */
export type NullShape = 'gaussian' | 'even';

/** Features × principal components, strongest first. */
export function componentLoadings(values: Matrix): Matrix {
  return multiplyByTransposed(centreRows(values), singularSystem(balanceRows(values)).right);
}

/**
 * Data without groups that have exactly the means, covariance and gaps of `values`. With the
 * Gaussian shape this is a random rotation of the samples, which is an exact test for any
 * covariance. Drawing afresh from the sample covariance would spread its eigenvalues a second time,
 * and so hide real groups when features outnumber samples.
 */
export function drawWithoutGroups(
  values: Matrix,
  loadings: Matrix,
  shape: NullShape,
  random: Random,
): Matrix {
  const draw = shape === 'gaussian' ? () => random.normal() : () => random.uniform();
  const scores = orthonormalRows(centreRows(matrixOf(loadings.columns, values.columns, draw)));
  if (scores.rows < loadings.columns) return drawWithoutGroups(values, loadings, shape, random);
  const drawn = multiply(loadings, scores);
  for (let row = 0; row < values.rows; row++) {
    const [original, cells] = [rowOf(values, row), rowOf(drawn, row)];
    const centre = mean(original.some(Number.isNaN) ? present(original) : original);
    for (let at = 0; at < cells.length; at++) {
      cells[at] = Number.isNaN(original[at]) ? NaN : cells[at] + centre;
    }
  }
  return drawn;
}

/** For methods that take only counts or positive values: keeps each feature to its own range. */
export function confineLike(drawn: Matrix, values: Matrix): Matrix {
  const whole = values.values.every((value) => Number.isInteger(value) || Number.isNaN(value));
  const ranges = Array.from({ length: values.rows }, (_, row) => extent(rowOf(values, row)));
  return matrixOf(drawn.rows, drawn.columns, (row, column) => {
    const value = drawn.values[row * drawn.columns + column];
    return Math.min(ranges[row][1], Math.max(ranges[row][0], whole ? Math.round(value) : value));
  });
}
