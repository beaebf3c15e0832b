import { expect, it } from 'vitest';
import { fromRows, matrixOf, zeros, type Matrix } from '../numeric/matrix';
import { Random } from '../numeric/random';
import { indices, sum } from '../numeric/vector';
import { hartiganRuns } from './hartigan';
import { clusterMeans, distancesToOwn } from './kmeans';

const squaresOf = (points: Matrix, labels: Int32Array, k: number) =>
  sum(distancesToOwn(points, labels, clusterMeans(points, labels, zeros(k, points.columns))));

it.each([false, true])('ends where no single move would help (skipping: %s)', (skips) => {
  const random = new Random(3);
  const points = matrixOf(60, 3, (row) => random.normal(row % 3));
  const runs = hartiganRuns(points, 4, random, { starts: 5, maxIterations: 100, skips });
  expect(runs).toHaveLength(5);
  for (const { labels, withinSumOfSquares, converged } of runs) {
    expect(converged).toBe(true);
    expect(withinSumOfSquares).toBeCloseTo(squaresOf(points, labels, 4), 9);
    const moved = indices(60 * 4).map((at) => squaresOf(points, labels.with(at >> 2, at % 4), 4));
    expect(Math.min(...moved)).toBeGreaterThan(withinSumOfSquares - 1e-9);
  }
});

it('has no run with fewer distinct points than clusters', () => {
  const points = fromRows([[1], [1], [2], [2]]);
  const effort = { starts: 3, maxIterations: 10, skips: false };
  expect(hartiganRuns(points, 3, new Random(1), effort)).toEqual([]);
});
