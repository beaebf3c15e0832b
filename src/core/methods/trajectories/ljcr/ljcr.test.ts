import { elbowOf } from '@core/analysis/search/elbow';
import { searchDesign } from '@core/families/trajectories/covariate-classes';
import { fitMethod } from '@core/analysis/run';
import { numberColumn, selectTableRows, tableOf, textColumn } from '@core/data/table';
import { flatRegression, membershipsOfLabels } from '@core/models/wide-mixed/classes';
import { membersBy } from '@core/models/wide-mixed/design';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { beforeAll, describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import { matchClasses } from '../../../../../test/support/match-classes';
import method from '.';
import { chooseK } from './elbow';
import { fillGaps, gapRules } from './gaps';
import { fitMixture } from './mixture';
import { buildProfiles, profileRecipe } from './profiles';
import { drawCoefficients, simulateCohort } from './simulate';

const experiment = { subjects: 120, covariates: 6, classes: 2, visits: 4, markers: 2, shift: 2 };
const coefficients = drawCoefficients(experiment, new Random(1));
const training = simulateCohort(experiment, coefficients, new Random(2));
const fresh = simulateCohort({ ...experiment, subjects: 300 }, coefficients, new Random(3));
const given = { ...training.options, k: [2, 2], starts: 2, holdOut: false };
const isLast = (row) => (row + 1) % experiment.visits === 0;

function withColumn(data, name, change) {
  const columns = data.table.columns.map((column) =>
    column.name === name ? numberColumn(name, column.numbers.map(change)) : column,
  );
  return { ...data, table: { ...data.table, columns } };
}

describe('a fitted model', () => {
  let fitted;
  const predict = (data) => method.predict(fitted.fit.model, data, fitted.options);
  beforeAll(async () => {
    fitted = await fitMethod(method, training.data, given);
  });

  it('places new subjects who have no measurement', () => {
    const { table } = fresh.data;
    const columns = table.columns.filter(({ name }) => name !== 'y');
    const { groups, warnings } = predict({ ...fresh.data, table: { ...table, columns } });
    expect(matchClasses(groups, fresh.truth.groups).accuracy).toBeGreaterThan(0.95);
    expect(groups.labels).toEqual(groups.extra.groupFromCovariates);
    expect(warnings.join()).toContain('300 subjects had to be assigned from covariates alone');
  });

  it('forecasts the last visit without looking at it, with intervals that cover', () => {
    const hidden = withColumn(fresh.data, 'y', (value, row) => (isLast(row) ? NaN : value));
    const { predicted, predictedLow, predictedHigh } = predict(hidden).groups.extra;
    expectClose(predict(fresh.data).groups.extra.predicted, predicted, 1e-8);
    const lasts = fresh.data.table.columns[2].numbers.filter((_, row) => isLast(row));
    const coverage = mean(
      lasts.map((value, at) => +(value > predictedLow[at] && value < predictedHigh[at])),
    );
    expect(Math.abs(coverage - 0.95)).toBeLessThan(0.04);
  });

  it('does not depend on the order of rows, or on units', async () => {
    const table = selectTableRows(
      training.data.table,
      indices(training.data.table.lines.length).reverse(),
    );
    const changed = ['time', 'y', 'x1'].reduce(
      (data, name) => withColumn(data, name, (value) => 5 + 365 * value),
      { ...training.data, table },
    );
    const { fit } = await fitMethod(method, changed, given);
    expect(fit.groups.labels).toEqual(fitted.fit.groups.labels);
    expectClose(fit.model.classes[0].coefficients, fitted.fit.model.classes[0].coefficients, 1e-4);
  });

  it('came from an EM that never lowers its objective, with a two-valued covariate too', () => {
    const { visits } = method.read(
      withColumn(training.data, 'x1', (value) => +(value > 1)),
      fitted.options,
    );
    const { design, ordered } = searchDesign(visits, 1);
    const profiles = buildProfiles(ordered, profileRecipe(ordered));
    expect([profiles.amounts.columns, profiles.levels.columns]).toEqual([5, 2]);
    const problem = { design, profiles, ridge: { lambda: 10, free: 2, settledGain: 0.02 }, rho: 5 };
    const start = flatRegression(design, membersBy(visits.ids.map(() => 1)), [0, 1]);
    const memberships = membershipsOfLabels(
      visits.ids.map((_, subject) => subject % 2),
      2,
    );
    const { trace } = fitMixture(problem, [start, start], memberships, {
      maxIterations: 30,
      tolerance: 1e-8,
    });
    expect(trace.length).toBeGreaterThan(5);
    trace
      .slice(1)
      .forEach((value, at) =>
        expect(value).toBeGreaterThanOrEqual(trace[at] - 1e-8 * Math.abs(value)),
      );
  });
});

it('fills gaps from neighbouring visits, then the nearest, then the cohort, and says so', () => {
  const table = tableOf('visits.csv', [
    textColumn('id', ['a', 'a', 'a', 'a', 'b', 'c']),
    numberColumn('time', [5, 0, 4, 9, 0, 0]),
    numberColumn('level', [3, 1, NaN, NaN, NaN, 10]),
    textColumn('smoker', ['no', 'yes', null, null, null, 'yes']),
  ]);
  const filled = fillGaps(table, gapRules(table, ['level', 'smoker'], []), {
    subject: 'id',
    time: 'time',
  });
  expect(Array.from(filled.table.columns[2].numbers)).toEqual([3, 1, 2, 3, 3, 10]);
  expect(filled.table.columns[3].cells).toEqual(['no', 'yes', 'no', 'no', 'yes', 'yes']);
  expect(filled.warnings.map((warning) => warning.match(/\d gaps? in "level"/)[0])).toEqual([
    '2 gaps in "level"',
    '1 gap in "level"',
  ]);
});

describe('the number of classes', () => {
  const curve = (errors, heldOut) =>
    errors.map((error, at) => ({
      k: at + 1,
      error,
      heldOutByFold: heldOut[at] === null ? [] : [heldOut[at] + at / 10, heldOut[at] - at / 10],
    }));

  it('stops at the elbow', () => {
    const candidates = curve([8, 6, 2, 1.9, 1.8], [1, 2, 3, 4, 5]);
    expect([elbowOf(candidates), chooseK(candidates)]).toEqual([3, 3]);
  });

  it('is smaller when held-out subjects prefer that, or the elbow’s fit was stopped', () => {
    expect(chooseK(curve([8, 6, 2, 1.9], [5, 2, 3, 4]))).toBe(1);
    expect(chooseK(curve([8, 6, 2, 1.9], [1, 2, null, 4]))).toBe(2);
  });

  it('ignores a lead within the noise between folds', () => {
    expect(chooseK(curve([8, 2, 1.9], [1, 1.1, 1.2]))).toBe(1);
  });

  it('goes by held-out subjects when there is no elbow', () => {
    expect(chooseK(curve([8, 2], [1, 2]))).toBe(2);
  });
});
