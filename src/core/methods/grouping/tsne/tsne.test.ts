import { squaredDistances } from '@core/numeric/distances';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices, sum } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { numericGradient } from '../../../../../test/support/differences';
import { expectClose } from '../../../../../test/support/expect-close';
import { jointAffinities, neighbourChances } from './affinities';
import { descend, divergence, gradientAt } from './descent';

const random = new Random(1);
const squared = squaredDistances(matrixOf(25, 4, () => 1000 * random.normal()));

it.each([2, 8, 20])('gives every sample a perplexity of %i', (perplexity) => {
  for (const point of indices(squared.rows)) {
    const chances = neighbourChances(rowOf(squared, point), point, perplexity);
    const entropy = -sum(chances.map((chance) => (chance > 0 ? chance * Math.log(chance) : 0)));
    expect(Math.exp(entropy)).toBeCloseTo(perplexity, 6);
  }
});

it.each(['student', 'gaussian'])('descends the true gradient with %s tails', (tails) => {
  const affinities = jointAffinities(squared, 5);
  const positions = new Float64Array(50).map(() => random.normal());
  const costAt = (moved) => divergence(moved, affinities, tails);
  expectClose(gradientAt(positions, affinities, tails), numericGradient(costAt, positions), 1e-7);
  const before = costAt(positions);
  descend(positions, affinities, tails, { steps: 300, perplexity: 5 }, () => {});
  expect(costAt(positions)).toBeLessThan(before / 3);
});
