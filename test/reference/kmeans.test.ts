import { kMeans, kMeansFrom, nearestCentres } from '@core/models/kmeans';
import { fromRows, selectRows } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import expected from './kmeans.json';

describe('k-means', () => {
  const points = fromRows(expected.points);

  it("equals R's Lloyd algorithm from the same centres", () => {
    const fit = kMeansFrom(points, selectRows(points, [0, 3, 6, 9]));
    expect([...fit.labels]).toEqual(expected.labels);
    expect(fit.iterations).toBe(expected.iterations);
    expectClose(fit.centres.values, expected.centres.flat(), 1e-12);
    expectClose(fit.withinSumOfSquares, expected.within, 1e-10);
    expect(nearestCentres(points, fit.centres)).toEqual(fit.labels);
  });

  it('does at least as well from several starts of its own', () => {
    expect(kMeans(points, 4, new Random(1)).withinSumOfSquares).toBeLessThan(
      expected.within + 1e-6,
    );
  });

  it('refills a cluster that starts empty', () => {
    const fit = kMeansFrom(points, fromRows([expected.points[0], [0, 0, 0]]));
    expect(new Set(fit.labels).size).toBe(2);
  });

  it('ends when there are fewer distinct points than clusters', () => {
    const fit = kMeans(fromRows([[0.1], [0.1], [0.1], [0.7], [0.7]]), 3, new Random(1));
    expect(fit.converged).toBe(true);
    expect(new Set(fit.labels).size).toBe(2);
  });
});
