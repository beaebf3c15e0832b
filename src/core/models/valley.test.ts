import { expect, test } from 'vitest';
import { Random } from '../numeric/random';
import { indices } from '../numeric/vector';
import { valleyBetween } from './valley';

function shareClear(draw: (random: Random, at: number) => number): number {
  const random = new Random(1);
  const placed = () => indices(80).map((at) => ({ position: draw(random, at), weight: 1 }));
  return indices(400).filter(() => valleyBetween(placed()).p <= 0.1).length / 400;
}

test('a spread with one peak seldom has a valley, and a small group far away has one', () => {
  expect(shareClear((random) => 2 * random.uniform() - 0.5)).toBeLessThan(0.05);
  expect(shareClear((random) => Math.exp(random.normal()) / 3 - 0.3)).toBeLessThan(0.01);
  expect(shareClear((random, at) => random.normal(+(at < 10), 0.1))).toBeGreaterThan(0.95);
});

test('eight at the sparser centre and none between is the binomial chance of that', () => {
  const placed = indices(30).map((at) => ({ position: +(at < 8), weight: 1 }));
  expect(valleyBetween(placed)).toEqual({ depth: 0, p: expect.closeTo(0.5 ** 8, 10) });
});
