import { expect, it } from 'vitest';
import { Random } from './random';
import { correlation, mean, variance } from './vector';

const COUNT = 50_000;
const draw = (random, next) => Array.from({ length: COUNT }, () => next(random));

it.each([
  ['uniform', (random) => random.uniform(), 0.5, 1 / 12],
  ['normal', (random) => random.normal(2, 3), 2, 9],
  ['small gamma', (random) => random.gamma(0.6), 0.6, 0.6],
  ['chi-squared', (random) => random.chiSquared(7), 7, 14],
  ['beta', (random) => random.beta(2, 3), 0.4, 0.04],
  ['small Poisson', (random) => random.poisson(3), 3, 3],
  ['large Poisson', (random) => random.poisson(900), 900, 900],
  ['categorical', (random) => random.categorical([1, 0, 3]), 1.5, 0.75],
])('%s draws have the right moments', (name, next, expectedMean, expectedVariance) => {
  const values = draw(new Random(1, name), next);
  const standardError = Math.sqrt(expectedVariance / COUNT);
  expect(Math.abs(mean(values) - expectedMean)).toBeLessThan(4 * standardError);
  expect(Math.abs(variance(values) / expectedVariance - 1)).toBeLessThan(0.06);
});

it('forks the same stream whatever was drawn before', () => {
  const used = new Random(5);
  used.normal();
  expect(used.fork('a').uniform()).toBe(new Random(5).fork('a').uniform());
});

it('gives unrelated streams to neighbouring keys', () => {
  const [first, second] = [1, 2].map((key) => draw(new Random(1).fork(key), (r) => r.uniform()));
  expect(Math.abs(correlation(first, second))).toBeLessThan(4 / Math.sqrt(COUNT));
});
