import { expect, it } from 'vitest';
import { expectClose } from '../../../test/support/expect-close';
import { operatorEigen, symmetricEigen } from './eigen';
import { copyMatrix, identity, matrixOf, rowOf } from './matrix';
import { multiply, multiplyByTransposed } from './products';
import { Random } from './random';
import { dot } from './vector';

it.each([
  [61, 80],
  [45, 2],
  [7, 9],
  [70, 3],
])('finds the leading eigenpairs of a %i × %i product', (size, rank) => {
  const random = new Random(size);
  const factor = matrixOf(size, rank, () => random.normal());
  const gram = multiplyByTransposed(factor, factor);
  expectClose(gram.values, multiplyByTransposed(factor, copyMatrix(factor)).values, 1e-12);
  const dense = symmetricEigen(gram);
  const found = operatorEigen((block) => multiply(block, gram), size, 2);
  expectClose(found.values, dense.values.slice(0, 2), 1e-9);
  expect(dot(rowOf(found.vectors, 1), rowOf(dense.vectors, 1))).toBeCloseTo(1, 9);
});

it('finds a repeated eigenvalue as often as it is asked for', () => {
  const { values, vectors } = operatorEigen(copyMatrix, 30, 3);
  expectClose(values, [1, 1, 1], 1e-12);
  expectClose(multiplyByTransposed(vectors, vectors).values, identity(3).values, 1e-12);
});
