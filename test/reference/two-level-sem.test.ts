import { fitMethod } from '@core/analysis/run';
import { numberColumn, tableOf } from '@core/data/table';
import method from '@core/methods/study-tools/two-level-sem';
import { variance } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import reference from './two-level-sem.json';

const ITEMS = ['y1', 'y2', 'y3', 'x1', 'x2', 'x3'];

async function fitWithGaps(gaps) {
  const columns = structuredClone(reference.columns);
  const rows = columns.id.length;
  for (const gap of gaps) columns[ITEMS[Math.floor(gap / rows)]][gap % rows] = NaN;
  const table = tableOf(
    'reference',
    Object.entries(columns).map(([name, values]) => numberColumn(name, values)),
  );
  const { fit } = await fitMethod(
    method,
    { shape: 'table', table, clinical: null },
    {
      subject: 'id',
      time: 'wave',
      outcomeItems: ITEMS.slice(0, 3),
      trait1: ITEMS.slice(3),
      traitNames: ['Y', 'X'],
      covariates: ['age'],
      predictorsOverTime: gaps.length > 0 ? 'stable' : 'free',
      compareLevels: false,
      draws: 20,
      errorDraws: 300,
    },
  );
  const shown = reference.names.map((name) =>
    fit.details.coefficients.find((one) => one.name === name),
  );
  return {
    fit,
    estimates: shown.map(({ value }) => value),
    errors: shown.map(({ error }) => error),
  };
}

describe('the linear two-level model beside lavaan', () => {
  it('has the same estimates, standard errors and likelihood on complete data', async () => {
    const { fit, estimates, errors } = await fitWithGaps([]);
    expectClose(estimates, reference.complete.estimates, 1e-3);
    expectClose(errors, reference.complete.errors, 1e-3);
    expect(fit.logLikelihood).toBeCloseTo(reference.complete.logLikelihood, 3);
  });

  it('reaches full-information maximum likelihood by drawing the gaps', async () => {
    const { fit, estimates, errors } = await fitWithGaps(reference.gaps);
    expectClose(estimates, reference.gappy.estimates, 0.03);
    expectClose(
      errors.map((error, at) => error / reference.gappy.errors[at]),
      errors.map(() => 1),
      0.05,
    );
    // With gaps, lavaan's log-likelihood includes the normal density of the covariate.
    const ages = reference.columns.age.filter((_, row) => reference.columns.wave[row] === 1);
    const spread = (variance(ages) * (ages.length - 1)) / ages.length;
    const ofAges = (-ages.length / 2) * (Math.log(2 * Math.PI * spread) + 1);
    const miss = Math.abs(fit.logLikelihood + ofAges - reference.gappy.logLikelihood);
    expect(miss).toBeLessThan(3 * fit.summary.logLikelihoodError);
  });
});
