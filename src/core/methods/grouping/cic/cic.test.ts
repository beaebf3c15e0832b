import { labelledMatrix } from '@core/families/matrices/simulate';
import { climbMixture, ownCovariances } from '@core/families/grouping/weighted-em';
import { fitMethod } from '@core/analysis/run';
import { numberColumn, tableOf } from '@core/data/table';
import { matrixOf, selectRows, transpose } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import method from '.';
import { expectClose } from '../../../../../test/support/expect-close';
import { broadStart } from './criterion';
import { compileFormula } from './formula';

const random = new Random(1);
const points = matrixOf(80, 2, (row) => random.normal(row % 2 ? 6 : 0));
const counts = indices(80).map(() => 1 + random.integer(3));
const { data } = labelledMatrix(transpose(points), counts);

function weightedFit(weights) {
  const clinical = tableOf('clinical.csv', [numberColumn('w', weights)]);
  return fitMethod(method, { ...data, clinical }, { weights: 'w', k: [1, 3] });
}

it('treats whole weights as repeated rows, and never lets the cross-entropy rise', () => {
  const start = broadStart(points, 2, 10, new Random(2));
  const climb = (sample) =>
    climbMixture(sample, start, ownCovariances, { maxIterations: 15, tolerance: -1 });
  const rows = counts.flatMap((count, row) => new Array(count).fill(row));
  const weighted = climb({ points, weights: Float64Array.from(counts) });
  const ones = new Float64Array(rows.length).fill(1);
  const repeated = climb({ points: selectRows(points, rows), weights: ones });
  expectClose(weighted.trace, repeated.trace, 1e-10);
  expectClose(weighted.components[0].mean, repeated.components[0].mean, 1e-10);
  for (const at of indices(14)) {
    expect(weighted.trace[at + 1]).toBeGreaterThan(weighted.trace[at] - 1e-12);
  }
});

it('scales the criterion with the weights, and keeps its choice', async () => {
  const { fit } = await weightedFit(counts);
  const { fit: tenfold } = await weightedFit(counts.map((count) => 10 * count));
  expect([fit.k, tenfold.k]).toEqual([2, 2]);
  expect(tenfold.summary.cic).toBeCloseTo(10 * fit.summary.cic, 8);
  expect(tenfold.summary.meanWeight).toBeCloseTo(10 * fit.summary.meanWeight, 10);
});

it('names a sample whose weight is negative', async () => {
  await expect(weightedFit(counts.with(4, -1))).rejects.toThrow('"S5" needs a weight');
});

it.each([
  [{ target: 'parabola', boundary: 2.5 }, 0.00891],
  [{ target: 'integral', formula: 'exp(-x1^2)', sampler: 'iterative' }, Math.sqrt(Math.PI)],
])('estimates a known value: %o', async (given, exact) => {
  const fitted = await fitMethod(method, data, { ...given, rounds: 3, batch: 500, starts: 3 });
  const { estimate, standardError } = fitted.fit.summary;
  expect(Math.abs(estimate - exact)).toBeLessThan(4 * standardError);
  expect(standardError).toBeLessThan(0.05 * exact);
  expect(JSON.stringify([method.finding(fitted), method.sections(fitted)])).not.toMatch(/NaN|null/);
});

it('asks for a broader start when the event is never reached', async () => {
  const fitting = fitMethod(method, data, { target: 'event', formula: 'x1 > 40' });
  await expect(fitting).rejects.toThrow('breadth');
});

it.each([
  ['-x1^2', -9],
  ['2 * -x1^2 + 1e-1', -17.9],
  ['x1 - -x2', 5],
  ['12 / 2 * -x1', -18],
  ['2^x1^2', 512],
  ['x1^(-x2)', 1 / 9],
  ['x1 > -1 && max(x2, 5) <= 5', 1],
])('reads %s as a mathematician would', (text, value) => {
  expect(compileFormula(text).evaluate(Float64Array.of(3, 2))).toBeCloseTo(value, 12);
});

it.each(['', '3', 'x1.length', 'y + 1', 'f(x1)', 'x1 +', '2 x1', '0 < x1 < 1', '1/-x1', 'x1 % 2'])(
  'refuses the formula "%s"',
  (text) => expect(() => compileFormula(text)).toThrow('The formula'),
);
