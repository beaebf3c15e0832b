import { leadingEigen } from '../numeric/eigen';
import { matrixOf, rowOf, type Matrix } from '../numeric/matrix';
import { indices, mean } from '../numeric/vector';

const NEGLIGIBLE_SHARE = 1e-12;

export interface KernelScores {
  /** Points × axes; only the axes with a positive eigenvalue. */
  scores: Matrix;
  eigenvalues: Float64Array;
  /** Of the kernel's rows, before centring. */
  means: number[];
}

/** Principal coordinates from a symmetric matrix of inner products, which is centred first. */
export function kernelScores(kernel: Matrix, axes: number): KernelScores {
  const { rows, values } = kernel;
  const means = indices(rows).map((row) => mean(rowOf(kernel, row)));
  const grand = mean(means);
  const centred = matrixOf(
    rows,
    rows,
    (row, column) => values[row * rows + column] - means[row] - means[column] + grand,
  );
  const eigen = leadingEigen(centred, axes);
  const eigenvalues = eigen.values.filter(
    (value) => value > Math.max(0, NEGLIGIBLE_SHARE * eigen.values[0]),
  );
  const scores = matrixOf(
    rows,
    eigenvalues.length,
    (point, axis) => eigen.vectors.values[axis * rows + point] * Math.sqrt(eigenvalues[axis]),
  );
  return { scores, eigenvalues, means };
}

export function classicalScaling(distances: Matrix, axes: number): Matrix {
  const values = distances.values.map((distance) => -0.5 * distance * distance);
  return kernelScores({ ...distances, values }, axes).scores;
}
