import { sparsenessOf } from '@core/models/sparseness';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { expect, it } from 'vitest';
import { factorise, randomStart } from './factorise';

it.each([
  { loss: 'euclidean' },
  { loss: 'kullback-leibler' },
  { loss: 'euclidean', sparseness: 0.3 },
  { loss: 'euclidean', sparseness: 0.7, signed: true },
])('never raises the loss, and keeps its constraints, with %o', (changes) => {
  const settings = { sparseness: null, signed: false, iterations: 200, ...changes };
  const random = new Random(1);
  const values = matrixOf(31, 17, () => random.poisson(2) - (settings.signed ? 2 : 0));
  const { trace, metagenes, amounts } = factorise(values, randomStart(values, 3, random), settings);
  expect(trace.length).toBeGreaterThan(2);
  trace.slice(1).forEach((loss, at) => expect(loss).toBeLessThanOrEqual(trace[at] + 1e-9));
  expect(amounts.values.some((value) => value < 0)).toBe(false);
  expect(metagenes.values.some((value) => value < 0)).toBe(settings.signed);
  if (settings.sparseness)
    expect(sparsenessOf(rowOf(metagenes, 0))).toBeCloseTo(settings.sparseness, 8);
});
