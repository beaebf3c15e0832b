import { expect, it } from 'vitest';
import { Random } from '../../numeric/random';
import { indices } from '../../numeric/vector';
import { resolveOptions } from '../resolve-options';
import { numberColumn, tableOf } from '../table';
import { readVisits, visitOptions } from '../visits';

it('warns of a covariate that repeats the first measurement, and of no other', () => {
  const random = new Random(1);
  const rows = indices(60);
  const scores = rows.map(() => random.normal());
  const table = tableOf('visits.csv', [
    numberColumn(
      'id',
      rows.map((row) => Math.floor(row / 3)),
    ),
    numberColumn(
      'month',
      rows.map((row) => row % 3),
    ),
    numberColumn('score', scores),
    numberColumn(
      'start',
      rows.map((row) => 10 * scores[row - (row % 3)]),
    ),
    numberColumn(
      'age',
      rows.map((row) => 40 + Math.floor(row / 3)),
    ),
  ]);
  const options = resolveOptions(visitOptions, { subject: 'id', time: 'month', value: ['score'] });
  const warningsWith = (covariates) =>
    readVisits({ shape: 'table', table, clinical: null }, options, { covariates }).warnings.join();
  expect(warningsWith(['age', 'start'])).toContain('covariates ("start")');
  expect(warningsWith(['age'])).not.toContain('predicted from itself');
});
