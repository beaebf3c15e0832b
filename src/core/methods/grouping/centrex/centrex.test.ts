import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { textColumn } from '@core/data/table';
import { matrixOf, rowOf, selectRows } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import method from '.';
import { expectClose } from '../../../../../test/support/expect-close';
import { placeOf, sumsAt } from './centres';
import { simulateCentres } from './simulate';
import { waldOf, weightAt } from './wald';

const design = { groups: 3, samples: 90, features: 20, noise: 1, sites: 3 };
const { data, truth } = simulateCentres(new Random(1), design);

it('has the weights and constants known in closed form', () => {
  const [plane, wide] = [waldOf(2, 0.001), waldOf(50, 0.001)];
  for (const t of [0, 0.7, 5]) expect(weightAt(plane, t)).toBeCloseTo(Math.exp(-t / 2), 4);
  expect(plane.inflation).toBeCloseTo(4 / 9, 4);
  expect(wide.inflation).toBeCloseTo(1.114, 3);
  expect(wide.marking).toBeCloseTo(86.66, 2);
  expect(wide.fusion).toBeCloseTo(24.67, 2);
});

it('takes the same step from the sites’ sums as from all points', () => {
  const random = new Random(2);
  const points = matrixOf(30, 3, () => random.normal());
  const [wald, place] = [waldOf(3, 0.001), rowOf(points, 0)];
  const [first, second] = [indices(11), indices(30).slice(11)].map((rows) =>
    sumsAt(selectRows(points, rows), place, wald),
  );
  const weighted = first.weighted.map((value, at) => value + second.weighted[at]);
  const added = placeOf({ weighted, weight: first.weight + second.weight }, place);
  expectClose(added, placeOf(sumsAt(points, place, wald), place), 1e-10);
});

it('gives the same result when data and noise are rescaled together', async () => {
  const units = indices(20).map((row) => 2 ** (row - 10));
  const scaled = structuredClone(data);
  scaled.matrix.values.values = data.matrix.values.values.map((x, at) => x * units[(at / 90) | 0]);
  const noiseCovariance = units.flatMap((unit, row) =>
    units.map((_, at) => `${at === row ? unit ** 2 : 0}`),
  );
  const { groups } = (await fitMethod(method, data, { noise: 1 })).fit;
  for (const given of [{ featureNoise: units.map(String) }, { noiseCovariance }]) {
    const { fit } = await fitMethod(method, scaled, given);
    expect(fit.groups.labels).toEqual(groups.labels);
    expectClose(fit.groups.extra.fitP, groups.extra.fitP, 1e-8);
  }
});

const pairs = truth.groups.labels.map((label, at) => `${label}/${at % 5}`);
data.clinical.columns.push(textColumn('pair', pairs));

it.each([
  { noise: 1, compression: 'projection', dimensions: 15 },
  { noise: 1, site: 'site' },
  { replicates: 'pair' },
  { site: 'site' },
])('finds the groups, with even p-values, and predicts them: %o', async (options) => {
  const fitted = await fitMethod(method, data, options);
  const { groups, model } = fitted.fit;
  expect(adjustedRandIndex(groups.labels, truth.groups.labels)).toBe(1);
  expect(Math.abs(mean(groups.extra.fitP) - 0.5)).toBeLessThan(0.12);
  expectClose(method.predict(model, data).groups.extra.fitP, groups.extra.fitP, 1e-8);
  const sections = method.sections({ ...fitted, groupName: String });
  expect(sections.some(({ id }) => id === 'sites')).toBe('site' in options);
});

it('gives the number of groups that is asked for', async () => {
  expect((await fitMethod(method, data, { k: [2, 2] })).fit.k).toBe(2);
});
