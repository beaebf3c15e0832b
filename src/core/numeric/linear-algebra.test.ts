import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../test/support/expect-close';
import { bestMatching } from './assignment';
import { cholesky, choleskyInverse, logDeterminant } from './cholesky';
import { singularSystem, symmetricEigen } from './eigen';
import { fromRows, identity, matrixOf, transpose } from './matrix';
import { crossProduct, multiply, multiplyByTransposed, productKernels } from './products';
import { Random } from './random';
import { dot, indices, sum } from './vector';
import { withWorkspace } from './workspace';

const random = new Random(1);
const noise = (rows, columns) => matrixOf(rows, columns, () => random.normal());
const cell = (matrix, row, column) => matrix.values[row * matrix.columns + column];
const naiveProduct = (a, b) =>
  matrixOf(a.rows, b.columns, (row, column) =>
    sum(indices(a.columns).map((at) => cell(a, row, at) * cell(b, at, column))),
  );
const scaleRows = (matrix, factors) =>
  matrixOf(matrix.rows, matrix.columns, (row, column) => factors[row] * cell(matrix, row, column));
const forSizes = (count, max, check) =>
  fc.assert(fc.property(...indices(count).map(() => fc.integer({ min: 1, max })), check), {
    seed: 1,
  });

describe('kernels', () => {
  const checkProducts = (m, k, n) => {
    const [a, b] = [noise(m, k), noise(k, n)];
    const expected = naiveProduct(a, b).values;
    expectClose(multiply(a, b).values, expected, 1e-11);
    expectClose(crossProduct(transpose(a), b).values, expected, 1e-11);
    expectClose(multiplyByTransposed(a, transpose(b)).values, expected, 1e-11);
    expectClose(multiplyByTransposed(a, a).values, naiveProduct(a, transpose(a)).values, 1e-11);
  };

  it('multiply like the naive loop at small and odd sizes', () => forSizes(3, 13, checkProducts));

  it('multiply like the naive loop across cache blocks', () => checkProducts(135, 259, 71));

  it('add and take dot products like the naive loop', () =>
    forSizes(1, 20, (length) =>
      withWorkspace((space) => {
        const [x, y] = [space.copy(noise(1, length)).values, space.copy(noise(1, length)).values];
        expect(productKernels().dot(x.byteOffset, y.byteOffset, length)).toBeCloseTo(dot(x, y), 12);
        const expected = y.map((value, at) => value + 3 * x[at]);
        productKernels().addScaled(y.byteOffset, x.byteOffset, 3, length);
        expectClose(y, expected, 0);
      }),
    ));

  it('keep earlier arrays usable when the memory grows', () =>
    withWorkspace((space) => {
      const early = space.copy(fromRows([[2]]));
      space.vector(5_000_000);
      early.values[0] = 3;
      expect(multiply(early, early).values[0]).toBe(9);
    }));
});

describe('decompositions', () => {
  it('invert a positive definite matrix', () =>
    forSizes(1, 12, (size) => {
      const tall = noise(size + 5, size);
      const matrix = crossProduct(tall, tall);
      const factor = cholesky(matrix);
      expectClose(multiply(matrix, choleskyInverse(factor)).values, identity(size).values, 1e-9);
      const logEigenvalues = symmetricEigen(matrix).values.map(Math.log);
      expect(logDeterminant(factor)).toBeCloseTo(sum(logEigenvalues), 8);
    }));

  it('refuse to factor a singular matrix', () => {
    expect(cholesky(matrixOf(3, 3, () => 0.1))).toBeNull();
  });

  it('rebuild a symmetric matrix of any rank from its eigensystem', () =>
    forSizes(2, 25, (rank, size) => {
      const factor = noise(rank, size);
      const matrix = crossProduct(factor, scaleRows(factor, noise(1, rank).values));
      const { values, vectors } = symmetricEigen(matrix);
      expectClose(crossProduct(vectors, scaleRows(vectors, values)).values, matrix.values, 1e-10);
      expectClose(multiplyByTransposed(vectors, vectors).values, identity(size).values, 1e-12);
    }));

  it('rebuild a matrix from its singular system', () =>
    forSizes(2, 15, (rows, columns) => {
      const matrix = noise(rows, columns);
      const { values, left, right } = singularSystem(matrix);
      expectClose(crossProduct(left, scaleRows(right, values)).values, matrix.values, 1e-9);
    }));
});

it('matches rows to columns as well as trying every matching', () => {
  const exhaustive = (scores, row, free) =>
    row === scores.rows
      ? 0
      : Math.max(
          exhaustive(scores, row + 1, free),
          ...free.map((column, at) => {
            return cell(scores, row, column) + exhaustive(scores, row + 1, free.toSpliced(at, 1));
          }),
        );
  forSizes(2, 5, (rows, columns) => {
    const scores = matrixOf(rows, columns, () => random.integer(6));
    const matched = bestMatching(scores);
    const total = sum(matched.map((column, row) => (column < 0 ? 0 : cell(scores, row, column))));
    expect(total).toBe(exhaustive(scores, 0, indices(columns)));
    expect(new Set(matched.filter((column) => column >= 0)).size).toBe(Math.min(rows, columns));
  });
});
