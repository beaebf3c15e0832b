import { cholesky, choleskySolve } from '@core/numeric/cholesky';
import { operatorEigen } from '@core/numeric/eigen';
import { fromRows, matrixOf, rowOf, transpose, zeros, type Matrix } from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import { indices, mean, sum } from '@core/numeric/vector';

const RIDGE_SHARE = 1e-3;
/** Makes the cost matrix invertible without changing its eigenvectors. */
const SHIFT = 1e-7;

/** The weights, summing to one, that best rebuild a point from its neighbours. */
export function rebuildingWeights(
  points: Matrix,
  point: number,
  neighbours: number[],
): Float64Array {
  const centre = rowOf(points, point);
  const offsets = matrixOf(
    neighbours.length,
    points.columns,
    (row, at) => rowOf(points, neighbours[row])[at] - centre[at],
  );
  const gram = multiplyByTransposed(offsets, offsets);
  const diagonal = neighbours.map((_, at) => at * (neighbours.length + 1));
  const ridge = RIDGE_SHARE * sum(diagonal.map((at) => gram.values[at]));
  for (const at of diagonal) gram.values[at] += ridge;
  const ones = new Float64Array(neighbours.length).fill(1);
  // Only a point whose neighbours are all copies of it has no factor.
  const factor = cholesky(gram);
  const weights = factor ? choleskySolve(factor, ones) : ones;
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

function centred(vector: Float64Array): Float64Array {
  const centre = mean(vector);
  return vector.map((value) => value - centre);
}

/** Samples × axes, with unit variance: the smallest eigenvectors of (I − W)ᵀ(I − W) but the constant. */
export function embed(points: Matrix, neighbours: number[][], axes: number): Matrix {
  const { rows } = points;
  const cost = zeros(rows, rows);
  neighbours.forEach((own, point) => {
    const members = [point, ...own];
    const terms = [-1, ...rebuildingWeights(points, point, own)];
    members.forEach((first, a) =>
      members.forEach((second, b) => (cost.values[first * rows + second] += terms[a] * terms[b])),
    );
    cost.values[point * (rows + 1)] += SHIFT;
  });
  const factor = cholesky(cost, cost);
  if (!factor) throw new Error('The cost matrix of the embedding is not positive definite.');
  const invert = (block: Matrix) =>
    fromRows(
      indices(block.rows).map((row) => centred(choleskySolve(factor, centred(rowOf(block, row))))),
    );
  const { vectors } = operatorEigen(invert, rows, axes);
  return transpose({ ...vectors, values: vectors.values.map((value) => value * Math.sqrt(rows)) });
}
