import { adjustedRandIndex } from '@core/analysis/agreement';
import { simulateGroups } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import { numberColumn } from '@core/data/table';
import { fromRows, matrixOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { logGamma } from '@core/numeric/special';
import { correlation, mean, sum } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import { matrixData } from '../../../../../test/support/matrix-data';
import { groupsInOddUnits } from '../../../../../test/support/separated-groups';
import method from '.';
import { summaries } from './bootstrap';
import { QUICK_DESIGN, simulateCheckerboard } from './simulate';
import { featureSlopes } from './slopes';

const LIGHT = { starts: 2, bootstrap: 0 };
const planted = (changes) => simulateCheckerboard({ ...QUICK_DESIGN, ...changes }, new Random(1));

const ORDINARY_LOG_LIKELIHOODS = {
  real(values) {
    const centre = mean(values);
    const variance = mean(values.map((y) => (y - centre) ** 2));
    return (-values.length * (Math.log(2 * Math.PI * variance) + 1)) / 2;
  },
  binary(values) {
    const share = mean(values);
    return sum(values.map((y) => Math.log(y ? share : 1 - share)));
  },
  count(values) {
    // At the maximum the zeros are matched exactly, and the rest are a truncated Poisson.
    const positive = values.filter((y) => y > 0);
    const [share, average] = [positive.length / values.length, mean(positive)];
    let rate = average;
    for (let step = 0; step < 100; step++) rate = average * -Math.expm1(-rate);
    const truncated = positive.map(
      (y) => y * Math.log(rate) - Math.log(Math.expm1(rate)) - logGamma(y + 1),
    );
    return sum(values.map((y) => Math.log(y > 0 ? share : 1 - share))) + sum(truncated);
  },
};

it.each(['real', 'binary', 'count'])(
  'gives the ordinary likelihood of one %s block',
  async (kind) => {
    const { data } = planted({ kind }).simulation;
    const single = { ...LIGHT, k: [1, 1], featureGroups: [1, 1], baselines: false, values: kind };
    const { fit, input } = await fitMethod(method, data, single);
    expectClose(
      fit.logLikelihood,
      ORDINARY_LOG_LIKELIHOODS[kind](input.matrix.values.values),
      1e-8,
    );
  },
);

it('finds three groups and their markers in any units', async () => {
  const { data, truth } = groupsInOddUnits(new Random(1), { features: 40 });
  const { fit } = await fitMethod(method, data, LIGHT);
  expect(adjustedRandIndex(fit.groups.labels, truth.groups.labels)).toBe(1);
  const sizes = fit.biclusters.map(
    ({ features, samples }) => `${features.length} × ${samples.length}`,
  );
  expect(sizes).toEqual(['8 × 15', '8 × 15', '8 × 15']);
});

it('finds one group in noise, and advises', async () => {
  const fitted = await fitMethod(
    method,
    simulateGroups(new Random(1), 'quick', { shift: 0 }).data,
    LIGHT,
  );
  expect(fitted.fit.k).toBe(1);
  expect(method.finding(fitted)).toContain('If you expected');
});

it('recovers slopes, and places samples with their covariates', async () => {
  const { simulation, slopes } = planted({ slopeSpread: 1, samples: 60 });
  const { data, truth } = simulation;
  const fitted = await fitMethod(method, data, {
    ...LIGHT,
    ...simulation.options,
    k: [3, 3],
    featureGroups: [4, 4],
  });
  expect(correlation(featureSlopes(fitted.fit.model).values, slopes)).toBeGreaterThan(0.95);
  const { groups } = method.predict(fitted.fit.model, data, fitted.options);
  expect(adjustedRandIndex(groups.labels, truth.groups.labels)).toBe(1);
  const [, { blocks }] = method.sections({ ...fitted, data, groupName: String });
  expect(blocks[0].id).toBe('slope-histograms');
});

it.each([
  ['count', () => 1],
  ['logged-count', (random) => random.gamma(5) / 5],
])('takes %s values by their dispersion, and ignores depth and level', async (kind, noise) => {
  const random = new Random(1);
  const { data, truth } = simulateGroups(random, 'quick', { samples: 30, features: 60 });
  data.matrix.values = matrixOf(60, 30, (gene, sample) => {
    const raised = Math.floor(gene / 10) === sample % 3 ? 5 : 1;
    return random.poisson(raised * (2 + 5 * (gene % 7)) * (1 + (sample % 4)) * noise(random));
  });
  const fitted = await fitMethod(method, data, { ...LIGHT, k: [2, 4], featureGroups: [4, 4] });
  expect(fitted.fit.summary.values).toBe(kind);
  expect(adjustedRandIndex(fitted.fit.groups.labels, truth.groups.labels)).toBe(1);
  expect(method.predict(fitted.fit.model, data, fitted.options).groups.labels).toEqual(
    fitted.fit.groups.labels,
  );
});

it('takes rounded measurements for measurements', async () => {
  const { data } = simulateGroups(new Random(1), 'quick');
  data.matrix.values.values = data.matrix.values.values.map((y) => Math.round(1000 + 3 * y));
  const { fit } = await fitMethod(method, data, { ...LIGHT, k: [2, 4] });
  expect([fit.summary.values, fit.k]).toEqual(['real', 3]);
});

it('is recommended for yes/no data and not for measurements', async () => {
  const reasonFor = async (kind) => {
    const { input, options } = await fitMethod(method, planted({ kind }).simulation.data, {
      ...LIGHT,
      k: [1, 1],
    });
    return method.recommend(input, options);
  };
  expect(await reasonFor('binary')).toContain('yes or no');
  expect(await reasonFor('real')).toBeNull();
});

it('counts the paths and rectangles of a small matrix either way round', () => {
  const wide = fromRows([
    [1, 1, 1],
    [1, 1, 0],
  ]);
  const tall = matrixOf(3, 2, (row, column) => wide.values[3 * column + row]);
  expect(summaries(wide, 0).slice(0, 4)).toEqual([5, 2, 4, 1]);
  expect(summaries(tall, 0).slice(0, 4)).toEqual([5, 4, 2, 1]);
});

it.each([
  [{ values: 'count' }, /"g1" in sample "s2" is 0.5/],
  [{ covariates: ['age'] }, /"s3" has no value for "age"/],
  [{ covariates: ['site'] }, /"site" is constant/],
  [{ k: [4, 4] }, /at most 3 sample groups/],
])('explains why it refuses %j', async (given, message) => {
  const rows = [
    [1, 0.5, 2, 3, 1, 0],
    [2, 1, 0, 1, 4, 2],
  ];
  const sheet = [
    numberColumn('age', [1, 2, NaN, 4, 5, 6]),
    numberColumn('site', [1, 1, 1, 1, 1, 1]),
  ];
  await expect(fitMethod(method, matrixData(rows, sheet), given)).rejects.toThrow(message);
});
