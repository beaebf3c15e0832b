import { adjustedRandIndex } from '@core/analysis/agreement';
import { labelledMatrix, simulateGroups } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import { singularSystem } from '@core/numeric/eigen';
import { fromRows, selectColumns, selectRows, transpose } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { extent, indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import method from '.';
import { denoise, objectiveOf } from './admm';
import { coordinatesOf } from './clusters';
import { ONE_SIDED_DESIGN, simulateBlocks, symmetricDesign } from './simulate';
import { weigh } from './weights';

const PROGRAMME = { lambda: 9, low: -1, tolerance: 1e-6, iterations: 150, adaptStep: true };
const LIGHT = { scan: false, starts: 3 };
const SMALL = { ...ONE_SIDED_DESIGN, features: 120, featureClusters: 120, samples: 45, groups: 3 };

const noisySigns = (size) =>
  simulateBlocks({ ...symmetricDesign(0.1), features: size, samples: size }, new Random(1)).data
    .matrix.values;
const largestDifference = (a, b) =>
  extent(a.values.map((value, at) => Math.abs(value - b.values[at])))[1];

it('returns the signs without a penalty, and zero above the largest singular value', () => {
  const weights = noisySigns(20);
  const top = singularSystem(weights).values[0];
  const solve = (lambda) => denoise(weights, { ...PROGRAMME, lambda }).values;
  for (const lambda of [0, 1e-3])
    expect(largestDifference(solve(lambda), weights)).toBeLessThan(1e-6);
  expect(extent(solve(1.001 * top).values)).toEqual([0, 0]);
  expect(extent(solve(0.99 * top).values)[1]).toBeGreaterThan(0.1);
});

it('decomposes a solution of exactly low rank', () => {
  for (const seed of indices(6)) {
    const { signs } = simulateBlocks(symmetricDesign(0), new Random(seed + 1, 'validate'));
    expect(coordinatesOf(signs).rank).toBeLessThanOrEqual(5);
  }
});

it('commutes with transposing and permuting', () => {
  const weights = noisySigns(30);
  const random = new Random(2);
  const [rows, columns] = [0, 1].map(() => random.shuffle(indices(30)));
  const solved = denoise(weights, PROGRAMME).values;
  for (const change of [transpose, (matrix) => selectColumns(selectRows(matrix, rows), columns)]) {
    expect(
      largestDifference(denoise(change(weights), PROGRAMME).values, change(solved)),
    ).toBeLessThan(1e-6);
  }
});

it.each([
  [100, -1, true],
  [30, 0, true],
  [30, -1, false],
])('closes the duality gap at size %i, lower bound %i, adapting %s', (size, low, adaptStep) => {
  const weights = noisySigns(size);
  const lambda = Math.sqrt(2 * size);
  const { values, upperBound } = denoise(weights, {
    ...PROGRAMME,
    lambda,
    low,
    adaptStep,
    iterations: size < 100 ? 500 : 80,
  });
  const gap = 1 - objectiveOf(weights, values, lambda) / upperBound;
  expect(gap).toBeGreaterThan(-1e-6);
  expect(gap).toBeLessThan(1e-3);
});

function weightsOf(row, given) {
  const values = fromRows([row, row.toReversed()]);
  const { data } = labelledMatrix(values, row);
  const blank = { k: null, featureClusters: null, weights: null, rates: [], codes: [] };
  const { matrix, rule } = method.read(data, { ...blank, ...given });
  return Array.from(
    weigh(matrix, rule).values.slice(0, row.length),
    (weight) => +weight.toFixed(3),
  );
}

it('weighs each kind of value by its log-likelihood ratio, and a gap by zero', () => {
  const rates = ['0.7', '0.01', '0.05', '0.9'];
  expect(weightsOf([0, 1, NaN, 0, 0, 0], { rates }).slice(0, 3)).toEqual([-1.153, 2.639, 0]);
  expect(weightsOf([-1, 1, 1, 1, 1, NaN], {})).toEqual([-1, 1, 1, 1, 1, 0]);
  expect(weightsOf([1, 1, 3, 5, 5, NaN], {})).toEqual([-2, -2, 0, 2, 2, 0]);
  // Halfway from the mean to just beyond the end, the error probability is about a quarter.
  const graded = weightsOf([0, 25, 50, 50, 75, 100], { weights: 'graded' });
  expect(graded).toEqual([-4.615, -1.073, 0, 0, 1.073, 4.615]);
  const labels = {
    codes: ['0', '1', '2'],
    whenHigh: ['0', '0.4', '0.6'],
    whenLow: ['0.3', '0.4', '0.3'],
  };
  expect(weightsOf([0, 1, 2, 0, 1, 2], labels).slice(0, 3)).toEqual([-6, 0, 0.693]);
  expect(() => weightsOf([0, 1, 3, 0, 1, 2], labels)).toThrow(/value 3 for "G1" in sample "S3"/);
});

it.each([{}, { bounds: 'unit' }])(
  'groups gappy yes/no data at estimated rates: %j',
  async (options) => {
    const random = new Random(3);
    const { data, truth } = simulateBlocks(SMALL, random);
    const { values } = data.matrix.values;
    values.set(values.map((value) => (random.uniform() < 0.1 ? NaN : value)));
    const { fit } = await fitMethod(method, data, { ...LIGHT, ...options });
    expect(adjustedRandIndex(fit.groups.labels, truth.groups.labels)).toBe(1);
    expect(method.predict(fit.model, data).groups.labels).toEqual(fit.groups.labels);
    fit.details.rates.forEach((rate, at) =>
      expect(Math.abs(rate - SMALL.rates[at])).toBeLessThan(0.08),
    );
  },
);

it('groups identical patterns without being told their number', async () => {
  const { data, truth } = simulateBlocks(symmetricDesign(0.05), new Random(1));
  const { fit } = await fitMethod(method, data, { ...LIGHT, clustering: 'identical' });
  expect(adjustedRandIndex(fit.groups.labels, truth.groups.labels)).toBe(1);
});

it('finds each group’s raised features in expression, and nothing in noise', async () => {
  const { fit } = await fitMethod(method, simulateGroups(new Random(1), 'quick').data);
  expect(fit.biclusters.map(({ samples }) => samples.length)).toEqual([15, 15, 15]);
  expect(fit.details.scan).toHaveLength(5);
  const noise = simulateGroups(new Random(1), 'quick', { shift: 0 }).data;
  expect((await fitMethod(method, noise)).fit).toMatchObject({ k: 1, biclusters: [] });
});
