import { fitMethod } from '@core/analysis/run';
import { numberColumn, tableOf } from '@core/data/table';
import method from '@core/methods/study-tools/errors-in-covariates';
import { expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import reference from './errors-in-covariates.json';

it('errors-in-covariates agrees with glm, uncorrected and corrected', async () => {
  const table = tableOf(
    'reference',
    Object.entries(reference.columns).map(([name, values]) => numberColumn(name, values)),
  );
  const options = {
    outcome: 'y',
    value: ['w_1', 'w_2'],
    covariates: ['z'],
    resamples: 39,
    starts: 1,
  };
  const { fit } = await fitMethod(method, { shape: 'table', table, clinical: null }, options);
  const of = (estimator) =>
    fit.estimates.filter(({ name }) => name.startsWith(`${estimator}: coefficient`));
  const valuesOf = (estimator) => of(estimator).map(({ value }) => value);
  expect(of('Uncorrected').length).toBe(2);
  expectClose(valuesOf('Uncorrected'), reference.naive, 1e-7);
  expectClose(
    of('Uncorrected').flatMap(({ interval }) => interval),
    reference.naiveIntervals.flat(),
    1e-6,
  );
  expectClose(valuesOf('Regression calibration'), reference.calibration, 1e-7);
  expectClose(valuesOf('Conditional score'), reference.conditional, 1e-7);
});
