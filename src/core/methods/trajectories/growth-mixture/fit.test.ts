import { adjustedRandIndex } from '@core/analysis/agreement';
import { groupSizes } from '@core/analysis/results';
import { fitMethod } from '@core/analysis/run';
import { numberColumn, selectTableRows, tableOf, textColumn } from '@core/data/table';
import { rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { dot, indices, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import method from '.';
import { chooseClasses, planOf, trialOf } from './choice';
import { simulateCohort, STANDARD_COHORT } from './simulate';

const simulated = (changes) => simulateCohort({ ...STANDARD_COHORT, ...changes }, new Random(1));
const asData = (table) => ({ shape: 'table', table, clinical: null });
const cohort = simulated({ subjects: 60 });
const { table } = cohort.data;
const [patient, years, score] = table.columns;
const fitTable = (rows, extra = {}) =>
  fitMethod(method, asData(rows), { ...cohort.options, k: [3, 3], starts: 6, ...extra });
const original = await fitTable(table);

describe('a growth mixture', () => {
  it('does not depend on the order of the rows', async () => {
    const rows = new Random(2).shuffle(indices(table.lines.length));
    const { fit } = await fitTable(selectTableRows(table, rows));
    expect(fit.logLikelihood).toBe(original.fit.logLikelihood);
    expect(fit.groups).toEqual(original.fit.groups);
  });

  it('does not depend on the unit or the origin of time', async () => {
    const seconds = numberColumn(
      'years',
      years.numbers.map((time) => 1.6e9 + 3.15e7 * time),
    );
    const { fit } = await fitTable(tableOf('seconds.csv', [patient, seconds, score]));
    expectClose(fit.logLikelihood, original.fit.logLikelihood, 1e-9);
    expectClose(fit.groups.probabilities.values, original.fit.groups.probabilities.values, 1e-5);
  });

  it('does not depend on whether ids are text, or on their order', async () => {
    const ids = numberColumn(
      'patient',
      patient.cells.map((id) => 1000 - Number(id.slice(1))),
    );
    const { fit } = await fitTable(tableOf('numbers.csv', [ids, years, score]));
    expect(fit.logLikelihood).toBe(original.fit.logLikelihood);
    expect(fit.groups.labels.toReversed()).toEqual(original.fit.groups.labels);
  });

  it('numbers its classes from the largest', () => {
    const sizes = groupSizes(original.fit.groups);
    expect(sizes).toEqual(sizes.toSorted((first, second) => second - first));
  });

  it('assigns a new patient from one visit by Bayes’ rule', () => {
    const [time, value] = [2, 47];
    const visit = [
      textColumn('patient', ['new']),
      numberColumn('years', [time]),
      numberColumn('score', [value]),
    ];
    const { groups } = method.predict(
      original.fit.model,
      asData(tableOf('new.csv', visit)),
      original.options,
    );

    const valuesOf = (group, ...kinds) =>
      original.fit.details.parameters
        .filter((one) => one.group === group && kinds.includes(one.kind))
        .map((one) => one.value);
    const [level, covariance, slope, noise] = valuesOf(null, 'spread', 'covariance');
    const variance = level + 2 * covariance * time + slope * time ** 2 + noise ** 2;
    const weights = [1, 2, 3].map((group) => {
      const mean = dot(valuesOf(group, 'coefficient'), [1, time, time ** 2]);
      return valuesOf(group, 'share')[0] * Math.exp(-((value - mean) ** 2) / (2 * variance));
    });
    expectClose(
      rowOf(groups.probabilities, 0),
      weights.map((weight) => weight / sum(weights)),
      1e-9,
    );
  });

  it('keeps a tiny class when K is fixed, and otherwise passes it over and says so', async () => {
    const isOutlier = (row) => ['P1', 'P2'].includes(patient.cells[row]);
    const raised = numberColumn(
      'score',
      score.numbers.map((value, row) => value + 80 * +isOutlier(row)),
    );
    const rows = tableOf('outliers.csv', [patient, years, raised]);
    const fixed = await fitTable(rows, { k: [2, 2] });
    expect(groupSizes(fixed.fit.groups)).toEqual([58, 2]);
    const chosen = await fitTable(rows, { k: [1, 2] });
    expect(chosen.fit.k).toBe(1);
    expect(chosen.fit.warnings.join()).toMatch(/tiny class.*passed over/);
    expect(chosen.fit.details.comparison[0].note).toContain('of those without a tiny class');
  });

  describe('with a predictor of membership', () => {
    const first = patient.cells.map((id) => score.numbers[patient.cells.indexOf(id)]);
    const fitWith = (values) =>
      fitTable(tableOf('visits.csv', [...table.columns, numberColumn('baseline', values)]), {
        membershipCovariates: ['baseline'],
        starts: 1,
      });

    it.each([
      ['the measurement itself', score.numbers],
      ['its first value', first],
      ['its first value on another scale', first.map((value) => Math.exp(-value / 10))],
    ])('refuses %s', (_, values) =>
      expect(fitWith(values)).rejects.toMatchObject({ code: 'baseline-predicts-class' }),
    );

    it('accepts one that only goes with the first value', async () => {
      const random = new Random(3);
      expect((await fitWith(first.map((value) => random.normal(value, 2)))).fit.k).toBe(3);
    });
  });

  it('warns when the best K is the largest tried, and keeps the other fits', async () => {
    const { fit } = await fitTable(table, { k: [1, 2] });
    expect(fit.warnings.join()).toMatch(/edge of the range/);
    expect(fit.alternatives.map(({ k }) => k)).toEqual([1]);
  });

  it.each([
    [1.9, true],
    [2.1, false],
  ])('warns of a rival whose BIC is higher by %d: %s', async (gap, warns) => {
    const { fit } = await fitTable(table, { k: [2, 2] });
    const rival = { ...fit, bic: original.fit.bic + gap };
    const tried = { trials: [rival, original.fit].map(trialOf), counts: [2, 3] };
    const { k, warnings } = chooseClasses(planOf([2, 3], 60, { k: null, smallestClass: 0 }), tried);
    expect(k).toBe(3);
    expect(/hardly tells 3 classes from 2 classes/.test(warnings.join())).toBe(warns);
  });

  it('finds classes whose bends cancel in the mean of everyone', async () => {
    const classes = [
      [45, 7, -1],
      [55, -7, 1],
    ].map((curve) => ({ share: 0.5, curve }));
    const { data, truth } = simulated({ subjects: 50, dropout: 0, classes });
    const straight = await fitTable(data.table, { degree: null, k: [1, 1] });
    const { fit } = await fitTable(data.table, { degree: null, k: [1, 3] });
    expect([straight.fit.summary.degree, fit.summary.degree, fit.k]).toEqual([1, 2, 2]);
    expect(adjustedRandIndex(fit.groups.labels, truth.groups.labels)).toBe(1);
  });

  it('names a covariate that follows from the time', async () => {
    const months = numberColumn(
      'months',
      years.numbers.map((time) => 12 * time),
    );
    const rows = tableOf('twice.csv', [...table.columns, months]);
    await expect(fitTable(rows, { covariates: ['months'] })).rejects.toThrow(
      /"months" is constant, or follows/,
    );
  });
});
