import { adjustedRandIndex } from '@core/analysis/agreement';
import { labelledMatrix } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import { kMeansFrom, nearestCentres } from '@core/models/kmeans';
import { normalCdf } from '@core/numeric/distributions';
import { diagonalMatrix, fromRows, matrixOf, rowOf, selectRows } from '@core/numeric/matrix';
import { bisect } from '@core/numeric/optimise/scalar';
import { multiply } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import method from '.';
import { Cluster } from './cluster';
import { Partition } from './partition';
import { settle } from './search';
import { MOUSE, simulateDiscs } from './simulate';
import { bestThreshold } from './threshold';

const elliptical = (size) => ({ kind: 'elliptical', floor: new Float64Array(size) });
const fixed = (...variances) => ({ kind: 'fixed', covariance: diagonalMatrix(variances) });
const random = new Random(1);
const points = matrixOf(90, 2, (row, column) => random.normal(row % 3 === column ? 4 : 0));

function clusterOf(rows, family, total) {
  const cluster = new Cluster(family, rows[0].length, total);
  for (const row of rows) cluster.change(Float64Array.from(row), 1);
  return cluster;
}

function settled(data, family, labels, algorithm) {
  const families = [family, family, family];
  const search = { points: data, families, smallest: 5, fewest: 3, algorithm, iterations: 100 };
  return settle(new Partition(search, labels), search);
}

it('splits two unit normals at ±s from s = 1.518', () => {
  const gainAt = (s) => {
    const mean = Math.sqrt(2 / Math.PI) * Math.exp(-(s ** 2) / 2) + s * (2 * normalCdf(s) - 1);
    const spread = Math.sqrt(1 + s ** 2 - mean ** 2);
    const half = (centre) => clusterOf([[centre - spread], [centre + spread]], elliptical(1), 4);
    return half(mean).splitGain(half(-mean));
  };
  expect(bisect(gainAt, 1, 2)).toBeCloseTo(1.51796, 4);
});

it('gains nothing from splitting equal groups at a squared distance of 12', () => {
  const square = (x) => indices(4).map((at) => [x + (at % 2 ? 1 : -1), at < 2 ? 3 : -3]);
  const [first, second] = [0, Math.sqrt(12)].map((x) => clusterOf(square(x), elliptical(2), 8));
  expect(first.splitGain(second)).toBeCloseTo(0, 12);
});

const floor = Float64Array.of(0.1, 0.2);
it.each([{ kind: 'elliptical', floor }, { kind: 'round', floor }, fixed(1, 2)])(
  'foresees the cost of each change, and lowers it at each sweep: $kind',
  (family) => {
    const rows = indices(20).map((row) => rowOf(points, row));
    const running = clusterOf(rows, family, 90);
    const [all, fewer] = [running.cost(), clusterOf(rows.slice(1), family, 90).cost()];
    expect(running.costOfChange(rows[0], -1)).toBeCloseTo(fewer - all, 10);
    running.change(rows[0], -1);
    expect(running.cost()).toBeCloseTo(fewer, 10);
    expect(running.costOfChange(rows[0], 1)).toBeCloseTo(all - fewer, 10);

    const blocks = indices(90).map((row) => Math.floor(row / 30));
    const { trace } = settled(points, family, blocks, 'hartigan');
    expect(trace.length).toBeGreaterThan(2);
    for (const at of indices(trace.length - 2)) {
      expect(trace[at + 1].cost).toBeLessThan(trace[at].cost);
    }
  },
);

it('keeps its labels under an affine map, which adds ln |det| to the cost', () => {
  const start = indices(90).map((row) => (row % 7) % 3);
  const mapped = multiply(points, fromRows([Float64Array.of(3, 1), Float64Array.of(-2, 5)]));
  const [own, other] = [points, mapped].map((data) => settled(data, elliptical(2), start));
  expect(other.labels).toEqual(own.labels);
  expect(other.cost - own.cost).toBeCloseTo(Math.log(17), 8);
});

it('is k-means with a tiny fixed scale and Lloyd’s steps', () => {
  const centres = selectRows(points, [0, 3, 1]);
  const { labels } = settled(points, fixed(1e-8, 1e-8), nearestCentres(points, centres), 'lloyd');
  expect(labels).toEqual([...kMeansFrom(points, centres).labels]);
});

it.each([1, 3])('finds %i round groups on as many discs', async (count) => {
  const { data, options } = simulateDiscs(new Random(1), MOUSE.slice(0, count), 600);
  const { fit } = await fitMethod(method, data, { ...options, starts: 3 });
  expect(fit.k).toBe(count);
});

it('separates the bars of a T with a known covariance for each', async () => {
  const labels = indices(200).map((at) => 1 + (at % 2));
  const values = matrixOf(2, 200, (axis, at) => {
    return random.normal(axis === 1 && at % 2 ? -40 : 0, axis === at % 2 ? 17 : 1);
  });
  const { fit } = await fitMethod(method, labelledMatrix(values, labels).data, {
    families: ['fixed-covariance', 'fixed-covariance'],
    covariance: '300 0 0 1 1 0 0 300'.split(' '),
  });
  expect(adjustedRandIndex(fit.groups.labels, labels)).toBeGreaterThan(0.95);
});

it('cuts one variable close to the narrow group', () => {
  const values = Float64Array.from(indices(500), (at) =>
    at < 400 ? random.normal(0, 0.2) : random.normal(6, 2),
  );
  const { cut, gain } = bestThreshold(values, 10);
  expect(Math.abs(cut - 1)).toBeLessThan(0.6);
  expect(gain).toBeGreaterThan(0);
});
