import { fitMethod } from '@core/analysis/run';
import { resolveOptions } from '@core/data/resolve-options';
import { numberColumn } from '@core/data/table';
import { columnOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import method from '.';
import { CONDITIONAL, HUANG_WANG, quasiLikelihood, Terms, WEIGHTED } from './equations';
import { fitEstimator, fitNaive } from './estimators';
import { correctedEmpiricalLikelihood } from './roots';
import { sampleOf, withErrorsScaled } from './sample';
import { simulateDesign } from './simulate';

const { data, options } = simulateDesign(
  { people: 300, errorVariance: 1, repeats: 2 },
  new Random(1),
);
const read = (changes = {}, given = data) =>
  method.read(given, resolveOptions(method.options, { ...options, ...changes }));
const withColumns = (change) => ({
  ...data,
  table: {
    ...data.table,
    columns: data.table.columns.map((column) =>
      column.type === 'number' ? numberColumn(column.name, change(column)) : column,
    ),
  },
});
const sample = sampleOf(read());
const fit = (estimator, own = sample) => fitEstimator(estimator, own, fitNaive(own));
const point = Float64Array.of(0.3, 0.8);
const moved = (at, step) => point.map((value, other) => value + (other === at ? step : 0));

describe('the corrections', () => {
  it.each(['conditional', 'calibration'])(
    '%s is ordinary regression without error',
    (estimator) => {
      expectClose(fit(estimator, withErrorsScaled(sample, 0)), fitNaive(sample), 1e-7);
    },
  );

  it.each(['conditional', 'weighted', 'combined', 'huangWang'])(
    '%s changes sign with the outcome',
    (estimator) => {
      expectClose(
        fit(estimator, sampleOf(read({ event: ['no'] }))),
        fit(estimator).map((value) => -value),
        1e-6,
      );
    },
  );

  it('have the Jacobians of their functions when people have unequal repeats', () => {
    const gappy = withColumns(({ name, numbers }) =>
      numbers.map((value, row) => (name.endsWith('2') && row % 2 ? NaN : value)),
    );
    const unequal = sampleOf(read({}, gappy));
    expect(unequal.errors[1].values[3]).toBeCloseTo(2 * unequal.errors[0].values[3], 12);
    const terms = new Terms(unequal, [CONDITIONAL, WEIGHTED, ...HUANG_WANG]);
    for (const at of [0, 1]) {
      const [down, up] = [-1e-5, 1e-5].map((step) => terms.at(moved(at, step)).mean.slice());
      expectClose(
        up.map((value, row) => (value - down[row]) / 2e-5),
        columnOf(terms.at(point).jacobian(), at),
        1e-6,
      );
    }
  });

  it('have a quasi-likelihood whose gradient is the weighted correction', () => {
    const slopes = [0, 1].map(
      (at) =>
        (quasiLikelihood(sample, moved(at, 1e-5)) - quasiLikelihood(sample, moved(at, -1e-5))) /
        2e-5,
    );
    expectClose(slopes, new Terms(sample, [WEIGHTED]).at(point).mean, 1e-6);
  });

  it('have an empirical likelihood that is zero at a weighted root and negative elsewhere', () => {
    expect(correctedEmpiricalLikelihood(sample, fit('weighted'))).toBeCloseTo(0, 10);
    expect(correctedEmpiricalLikelihood(sample, point)).toBeLessThan(0);
  });

  it('warn of several roots, and give one answer in any unit', async () => {
    const light = { ...options, resamples: 39, starts: 30, interval: 'bootstrap-profile' };
    const { fit: plain } = await fitMethod(method, data, light);
    const { fit: scaled } = await fitMethod(
      method,
      withColumns(({ numbers }) => numbers.map((value) => 5e4 + 1000 * value)),
      light,
    );
    expect(plain.warnings.join(' ')).toMatch(/3 roots of the conditional score/);
    const [first, second] = [plain, scaled].map(({ estimates }) =>
      estimates.find(({ name }) => /^Corrected.*odds ratio/.test(name)),
    );
    expect(second.name).toMatch(/per 1000/);
    expectClose([second.value, ...second.interval], [first.value, ...first.interval], 1e-3);
  });

  it.each([
    [{ value: ['biomarker_1'] }, /Nothing says how noisy "biomarker_1" is/],
    [{ errorVariance: 9 }, /no true variation remains/],
    [{ outcome: 'patient' }, /Choose a yes\/no column/],
    [{ event: ['maybe'] }, /Say which one of them means yes/],
  ])('refuse %j', (changes, message) => {
    expect(() => read(changes)).toThrow(message);
  });
});
