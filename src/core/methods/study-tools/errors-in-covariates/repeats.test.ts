import { fitMethod } from '@core/analysis/run';
import { numberColumn } from '@core/data/table';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import method from '.';

const random = new Random(1);
const levels = Float64Array.from(indices(150), () => random.normal());
const noisy = (spread) => levels.map((level) => level + random.normal(0, spread));
const columns = [
  numberColumn(
    'case',
    noisy(2).map((value) => +(value > 0)),
  ),
  numberColumn('crp_1', noisy(0.5)),
  numberColumn('crp_2', noisy(0.5)),
  numberColumn('ldl', noisy(2)),
];
const table = { name: 'people.csv', columns, lines: indices(150).map((at) => at + 2) };
const fitWith = (changes) =>
  fitMethod(
    method,
    { shape: 'table', table, clinical: null },
    { outcome: 'case', value: ['crp_1', 'crp_2'], resamples: 39, starts: 10, ...changes },
  );

it('refuses a correlation between errors whose occasions cannot be matched', async () => {
  const second = { value2: ['ldl'], errorVariance2: 0.2, errorCorrelations: ['0.5'] };
  await expect(fitWith(second)).rejects.toThrow('different numbers of columns');
});

it('says that a Wald interval allows for the estimated error variance', async () => {
  const paragraph = method.methodsParagraph(await fitWith({ interval: 'wald' }));
  expect(paragraph).toContain('uncertainty carried into the intervals');
  expect(paragraph).not.toContain('anew');
});
