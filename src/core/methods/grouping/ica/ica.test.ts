import { columnOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { correlation, indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { fitRows } from '../../../../../test/support/sample-rows';
import pursuit from '../projection-pursuit';
import ica from './index';

const DRAWS = {
  Laplace: (random) => Math.log(random.uniform() / random.uniform()),
  uniform: (random) => random.uniform(),
};
const METHODS = [
  ...['fastica', 'infomax', 'easi'].map((algorithm) => [algorithm, ica, { algorithm }]),
  ['projection pursuit', pursuit, {}],
];

for (const [kind, draw] of Object.entries(DRAWS)) {
  it.each(METHODS)(`%s unmixes two ${kind} sources`, async (_, method, options) => {
    const random = new Random(1, kind);
    const sources = indices(2).map(() => indices(1000).map(() => draw(random)));
    const rows = sources[0].map((first, at) => [
      first + 0.6 * sources[1][at],
      0.4 * first - sources[1][at],
    ]);
    const { map, converged } = await fitRows(method, rows, { ...options, starts: 2 });
    expect(converged).toBe(true);
    for (const source of sources) {
      const likeness = [0, 1].map((axis) =>
        Math.abs(correlation(columnOf(map.coordinates, axis), source)),
      );
      expect(Math.max(...likeness)).toBeGreaterThan(0.98);
    }
  });
}

it('counts the starts that give the same components, not those of similar non-normality', async () => {
  const random = new Random(1);
  const draw = (value) => indices(1000).map(() => indices(5).map(value));
  const agreeing = async (rows) =>
    (await fitRows(ica, rows, { starts: 8, iterations: 200 })).summary.startsAtBest;
  expect(await agreeing(draw(() => random.uniform()))).toBe(8);
  expect(await agreeing(draw(() => random.normal()))).toBeLessThan(8);
});
