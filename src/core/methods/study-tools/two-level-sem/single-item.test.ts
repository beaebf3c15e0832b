import { fitMethod } from '@core/analysis/run';
import { numberColumn } from '@core/data/table';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import method from '.';

// The predictor and the outcome share a stable cause, and neither affects the other.
const random = new Random(1);
const rows = indices(600).flatMap((subject) => {
  const stable = random.normal();
  return [1, 2, 3].map((wave) => [
    subject,
    wave,
    ...indices(2).map(() => stable + random.normal()),
  ]);
});
const columns = ['id', 'wave', 'stress', 'sleep'].map((name, at) =>
  numberColumn(
    name,
    Float64Array.from(rows, (row) => row[at]),
  ),
);
const table = { name: 'waves.csv', columns, lines: rows.map((_, at) => at + 2) };

async function fitWith(changes) {
  const { fit } = await fitMethod(
    method,
    { shape: 'table', table, clinical: null },
    {
      ...{ subject: 'id', time: 'wave', trait1: ['stress'], outcomeItems: ['sleep'] },
      ...{ samePaths: true, lags: 0, compareLevels: false, ...changes },
    },
  );
  return { ...fit, effect: fit.estimates.find(({ name }) => name.startsWith('effect: stress')) };
}

it('does not take the stable part of a single-item predictor for an effect', async () => {
  expect(Math.abs((await fitWith({})).effect.value)).toBeLessThan(0.1);
});

it('warns when free correlations let it pass for one', async () => {
  const { effect, warnings } = await fitWith({ predictorsOverTime: 'free' });
  expect(effect.interval[0]).toBeGreaterThan(0.1);
  expect(warnings.join()).toContain('include stable differences');
});
