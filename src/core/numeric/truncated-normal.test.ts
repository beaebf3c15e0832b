import { expect, it } from 'vitest';
import { normalCdf } from './distributions';
import { Random } from './random';
import { truncatedNormal } from './truncated-normal';
import { extent, indices, mean } from './vector';

const density = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

it.each([
  [-0.5, 1],
  [-1, 20],
  [0.5, 0.9],
  [-20, -6],
])('draws between %f and %f with the right mean', (low, high) => {
  const random = new Random(1);
  const draws = indices(20_000).map(() => truncatedNormal(random, low, high));
  const [least, most] = extent(draws);
  expect(least >= low && most <= high).toBe(true);
  const exact = (density(low) - density(high)) / (normalCdf(high) - normalCdf(low));
  expect(Math.abs(mean(draws) - exact)).toBeLessThan(0.02);
});
