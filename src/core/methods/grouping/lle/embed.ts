import { choleskySolve, factorOf, solvePositive } from '@core/numeric/cholesky';
import { operatorEigen } from '@core/numeric/eigen';
import {
  addToDiagonal,
  diagonalOf,
  fromRows,
  mapMatrix,
  matrixOf,
  rowOf,
  rowsOf,
  transpose,
  zeros,
  type Matrix,
} from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import { mean, sum } from '@core/numeric/vector';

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
  addToDiagonal(gram, RIDGE_SHARE * sum(diagonalOf(gram)));
  const ones = new Float64Array(neighbours.length).fill(1);
  // Only a point whose neighbours are all copies of it has no factor.
  const weights = solvePositive(gram, ones) ?? ones;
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
  const factor = factorOf(cost, cost);
  const invert = (block: Matrix) =>
    fromRows(rowsOf(block).map((row) => centred(choleskySolve(factor, centred(row)))));
  const { vectors } = operatorEigen(invert, rows, axes);
  return transpose(mapMatrix(vectors, (value) => value * Math.sqrt(rows)));
}
