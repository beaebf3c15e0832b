import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { numberColumn, selectTableRows, textColumn } from '@core/data/table';
import { orthonormalSplines } from '@core/models/b-splines';
import { multiplyByTransposed, crossProduct } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import { indices, linearSpace } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import method from '.';
import { clusterLength, clustersOf, componentsOf, inStandardForm } from './mixture';
import { PLAIN, simulateDiaries } from './simulate';
import { latentCovariance } from './summaries';

const LIGHT = {
  firstComponents: [1, 1],
  secondComponents: [1, 1],
  basisSize: 4,
  starts: 2,
  resamples: 0,
};
const diaries = (settings = {}, clusters = PLAIN) =>
  simulateDiaries(clusters, { subjects: 40, days: 16, ...settings }, new Random(2));
const fitOf = ({ data, options }, settings) =>
  fitMethod(method, data, { ...options, ...LIGHT, ...settings });
const keepRows = (data, isKept) => ({
  ...data,
  table: selectTableRows(data.table, indices(data.table.lines.length).filter(isKept)),
});

function expectIdentity({ rows, values }, digits) {
  values.forEach((value, at) => expect(value).toBeCloseTo(+(at % (rows + 1) === 0), digits));
}

describe('paired trajectories', () => {
  it('has splines that are orthonormal over the period', () => {
    const basis = orthonormalSplines(7, linearSpace(0.5 / 4000, 1 - 0.5 / 4000, 4000));
    const gram = crossProduct(basis, basis);
    expectIdentity({ ...gram, values: gram.values.map((value) => value / 4000) }, 4);
  });

  it('makes components orthonormal without changing the curves’ distribution', () => {
    const random = new Random(1);
    const shape = { k: 1, ranks: [3, 2], sizes: [6, 5] };
    const mixture = {
      shape,
      point: new Float64Array(clusterLength(shape)).map(() => random.normal()),
    };
    const [before] = clustersOf(mixture);
    before.covariance.values.set(crossProduct(before.covariance, before.covariance).values);
    const [after] = clustersOf(
      inStandardForm(
        mixture,
        shape.sizes.map((size) => orthonormalSplines(size, [0, 0.5, 1])),
      ),
    );
    const design = { periods: shape.sizes.map((basisSize) => ({ basisSize })) };
    for (const period of [0, 1]) {
      const components = componentsOf(after.periods[period]);
      expectIdentity(multiplyByTransposed(components, components), 8);
      const expected = latentCovariance(design, before, period, 5).values;
      latentCovariance(design, after, period, 5).values.forEach((value, at) =>
        expect(value).toBeCloseTo(expected[at], 8),
      );
    }
    const across = ({ covariance, periods }) =>
      indices(6).reduce((total, at) => {
        const [row, column] = [at % 3, Math.floor(at / 3)];
        const product =
          componentsOf(periods[0]).values[row * 6] * componentsOf(periods[1]).values[column * 5];
        return total + product * covariance.values[row * 5 + 3 + column];
      }, 0);
    expect(across(after)).toBeCloseTo(across(before), 8);
  });

  it('solves the equations of logistic spline regression with one cluster and no components', async () => {
    const settings = {
      k: [1, 1],
      firstComponents: [0, 0],
      secondComponents: [0, 0],
      ridge: 0,
      basisSize: 6,
    };
    const { fit, input } = await fitOf(diaries(), settings);
    clustersOf(fit.model)[0].periods.forEach(({ curves }, period) => {
      const { times, values } = input.diaries[period];
      const basis = orthonormalSplines(
        6,
        times.map((day) => (day - 1) / 15),
      );
      const fitted = multiplyByTransposed(basis, curves).values.map(logistic);
      const residuals = { ...values, values: values.values.map((value, at) => value - fitted[at]) };
      for (const score of crossProduct(residuals, basis).values)
        expect(Math.abs(score)).toBeLessThan(1e-6);
    });
  });

  it.each([
    ['count', (predictor, random) => random.poisson(Math.exp(predictor / 2))],
    ['continuous', (predictor, random) => random.normal(1000 + 50 * predictor, 50)],
  ])('infers and clusters %s entries', async (type, draw) => {
    const simulation = diaries({ draw });
    const { fit } = await fitOf(simulation, { k: [1, 2] });
    expect(fit.model.design.type).toBe(type);
    expect(adjustedRandIndex(fit.groups.labels, simulation.truth.groups.labels)).toBeGreaterThan(
      0.89,
    );
  });

  it('stays near the quadrature fit under the paper’s Monte Carlo EM', async () => {
    const simulation = diaries({ subjects: 24, days: 12 }, [PLAIN[0]]);
    const { fit } = await fitOf(simulation, { k: [1, 1] });
    const refined = await fitOf(simulation, { k: [1, 1], estimation: 'monte-carlo', draws: 100 });
    expect(refined.fit.model.point).not.toEqual(fit.model.point);
    expect(Math.abs(refined.fit.logLikelihood - fit.logLikelihood)).toBeLessThan(1);
  });

  it('predicts from the first period alone', async () => {
    const simulation = diaries();
    const { fit, options } = await fitOf(simulation, { k: [2, 2] });
    const early = keepRows(simulation.data, (row) => row % 32 < 16);
    const { groups, warnings } = method.predict(fit.model, early, options);
    expect(adjustedRandIndex(groups.labels, fit.groups.labels)).toBeGreaterThan(0.7);
    expect(warnings.join()).toContain('no entries for period "after"');
  });

  it('reads a time of treatment and words for yes and no as it does a period column and digits', async () => {
    const simulation = diaries();
    const [patient, period, day, used] = simulation.data.table.columns;
    const columns = [
      patient,
      numberColumn(
        'day',
        day.numbers.map((value, row) => value + (period.cells[row] === 'after' ? 16 : 0)),
      ),
      textColumn(
        'used',
        Array.from(used.numbers, (value) => (value ? 'Yes' : 'no')),
      ),
    ];
    const data = { ...simulation.data, table: { ...simulation.data.table, columns } };
    const split = await fitOf(
      { ...simulation, data },
      { k: [1, 1], period: null, treatmentTime: 17 },
    );
    expect(split.fit.logLikelihood).toBeCloseTo(
      (await fitOf(simulation, { k: [1, 1] })).fit.logLikelihood,
      8,
    );
  });

  it('finds the columns of a diary, and recommends itself for it', async () => {
    const simulation = diaries();
    expect(method.suggestOptions(simulation.data)).toMatchObject(simulation.options);
    const { input, options } = await fitOf(simulation, { k: [1, 1] });
    expect(method.recommend(input, options)).toContain('yes/no diaries');
    await expect(fitOf(simulation, { period: 'day' })).rejects.toThrow('there must be two periods');
  });
});
