import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import { resolveOptions } from '@core/data/resolve-options';
import { findColumn, numberColumn, selectTableRows, tableOf, textColumn } from '@core/data/table';
import { rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { correlation, indices, mean, sum } from '@core/numeric/vector';
import { resultTables } from '@core/report/result-files';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import {
  DECLINERS_WHO_DIE,
  PLANTED_CLASSES,
  SINGLE_POPULATIONS,
  UNEVEN_POPULATIONS,
} from '../../../../../test/support/trajectory-designs';
import method from '.';
import { skewnessOf } from './kinds';
import { AUTOMATIC_OPTIONS } from './options';

const asData = (table) => ({ shape: 'table', table, clinical: null });
const made = (design, subjects) => design.make(new Random(1), subjects);
const withColumns = ({ data, options }, ...columns) => {
  const kept = data.table.columns.filter(({ name }) => !columns.some((one) => one.name === name));
  return { options, data: asData(tableOf('cohort.csv', [...kept, ...columns])) };
};
const numbersIn = ({ data }, name) => findColumn(data.table, name).numbers;
const read = ({ data, options }, extra) =>
  method.read(data, resolveOptions(method.options, { ...options, ...extra }));
const fitted = ({ data, options }, extra) =>
  fitMethod(method, data, { ...AUTOMATIC_OPTIONS, ...options, starts: 4, ...extra });
const shown = (cohort, result) => ({
  ...result,
  data: cohort.data,
  groupName: (group) => `Class ${group}`,
});

describe('the kind of measurement', () => {
  it.each([
    ['floor', { kind: 'bounded' }],
    ['log-normal', { kind: 'log' }],
    ['counts', { kind: 'poisson', random: 'intercept' }],
    ['yes/no with a random intercept', { kind: 'yes-no', random: 'intercept' }],
    ['autocorrelated', { kind: 'continuous', serial: 'autoregressive' }],
  ])('is found for %s, which then needs no second class', async (name, expected) => {
    const { fit } = await fitted(made(SINGLE_POPULATIONS[name], name === 'floor' ? 70 : 120), {
      k: [1, 2],
      degree: 1,
    });
    expect({ k: fit.k, ...fit.summary }).toMatchObject({ k: 1, ...expected });
  });

  it('is not left to a density where a few values lie at unequal steps', () => {
    const cohort = made(SINGLE_POPULATIONS.floor, 60);
    const titres = withColumns(
      cohort,
      numberColumn(
        'y',
        numbersIn(cohort, 'y').map((y) => 0.003 * 2 ** y),
      ),
    );
    expect(read(titres, { kind: 'auto' }).measurements[0].kinds).toEqual(['ordered']);
  });

  it('is checked again once there are classes', async () => {
    const cohort = made(PLANTED_CLASSES['three zero-inflated classes'], 90);
    const { fit } = await fitted(cohort, { kind: 'zero-inflated-poisson', degree: 1, k: [1, 3] });
    expect(fit.details.selection.onePopulation.measures[0].randomCount).toBeGreaterThan(0);
    expect([fit.k, fit.summary.random]).toEqual([3, 'none']);
  });

  it.each(['bounded', 'bounded-spline', 'ordered'])(
    'keeps curves.csv within a score’s range: %s',
    async (kind) => {
      const cohort = made(PLANTED_CLASSES['three bounded classes'], 40);
      const { fit } = await fitted(cohort, { kind, random: 'none', degree: 2, k: [3, 3] });
      const [header, ...rows] = resultTables(fit)['curves.csv'].trim().split(/\r?\n/);
      expect(header).toBe('group,measurement,time,mean,lower,upper');
      expect(rows).toHaveLength(3 * 41);
      for (const row of rows) {
        const [middle, low, high] = row.split(',').slice(3).map(Number);
        expect([0, low, middle, high, 10]).toEqual(
          [0, low, middle, high, 10].sort((a, b) => a - b),
        );
      }
    },
  );

  const counts = made(SINGLE_POPULATIONS.counts, 10);
  const damaged = (value) =>
    withColumns(
      counts,
      numberColumn(
        'y',
        numbersIn(counts, 'y')
          .map((y) => y + 1)
          .with(3, value)
          .with(7, value),
      ),
    );
  it.each([
    ['poisson', 2.5, /rows 5 and 9: "y".*whole number.*2\.5/],
    ['negative-binomial', -1, /rows 5 and 9: "y".*-1/],
    ['log', 0, /rows 5 and 9: "y".*above 0/],
    ['yes-no', 1, /rows .*"y".*must be \d+ or \d+/],
  ])('%s names the rows that hold %d', (kind, value, message) => {
    expect(() => read(damaged(value), { kind })).toThrow(message);
  });

  it.each([
    [{ kind: 'poisson', serial: 'brownian' }, 'serial'],
    [{ kind: 'poisson', floor: 0 }, 'floor'],
    [{ kinds: ['z=poisson'] }, 'kinds'],
    [{ exposure: 'truth' }, 'exposure'],
    [{ kind: 'poisson', exposure: 't' }, 'exposure'],
    [{ entry: 'truth' }, 'survival'],
  ])('refuses %j', (options, option) => {
    expect(() => read(counts, options)).toThrow(
      expect.objectContaining({ remedy: expect.objectContaining({ option }) }),
    );
  });
});

describe('several measurements', () => {
  it('may be of mixed kinds, in words, and have gaps', async () => {
    const base = made(PLANTED_CLASSES['three continuous classes'], 60);
    const random = new Random(2);
    const words = Array.from(numbersIn(base, 'truth'), (truth, row) =>
      row % 7 === 0 ? null : random.uniform() < [0.1, 0.8, 0.5][truth - 1] ? 'yes' : 'no',
    );
    const cohort = withColumns(base, textColumn('pain', words));
    const result = await fitted(cohort, {
      value: ['y', 'pain'],
      k: [3, 3],
      degree: 1,
      serial: 'none',
    });
    const { summary, curves, model, groups } = result.fit;
    expect(summary).toMatchObject({
      kind: 'continuous,yes-no',
      random: expect.stringMatching(/,none$/),
    });
    const levels = curves
      .filter(({ measurement }) => measurement === 'pain')
      .map((curve) => mean(curve.mean));
    expectClose(levels.sort(), [0.1, 0.5, 0.8], 0.12);
    expect(method.predict(model, cohort.data, result.options).groups.labels).toEqual(groups.labels);
    const ids = method
      .sections(shown(cohort, result))
      .flatMap(({ blocks }) => blocks.flatMap(({ id }) => id ?? []));
    expect(new Set(ids).size).toBe(ids.length);
    expect(method.describeSubject(shown(cohort, result), '3').blocks).toHaveLength(3);
  });
});

describe('a joint model', async () => {
  const cohort = made(DECLINERS_WHO_DIE, 200);
  const settings = {
    kind: 'continuous',
    random: 'slope',
    serial: 'none',
    degree: 1,
    k: [2, 2],
    hazard: 'weibull',
  };
  const { fit, options } = await fitted(cohort, settings);
  const early = indices(cohort.data.table.lines.length).filter(
    (row) => numbersIn(cohort, 't')[row] <= 1,
  );
  const visits = selectTableRows(cohort.data.table, early);
  const newPatients = asData(tableOf('new.csv', visits.columns.slice(0, 3)));

  it('keeps the share of a class that dies early', () => {
    const [low, high] = fit.estimates.find(
      ({ name }) => name === 'Class 2: Share of subjects',
    ).interval;
    expect([0.15, low, 0.3, high, 0.5]).toEqual([0.15, low, 0.3, high, 0.5].sort());
  });

  it('gives a new patient the classes’ risks, weighted by the visits so far', () => {
    const { groups } = method.predict(fit.model, newPatients, { ...options, horizon: 2 });
    const of = (group, term) =>
      fit.estimates.find(({ name }) => name === `Class ${group}: dead = 1: Weibull ${term}`).value;
    const cumulative = (group, time) => (time / of(group, 'scale')) ** of(group, 'shape');
    const expected = groups.extra.riskFrom.map((from, subject) =>
      sum(
        rowOf(groups.probabilities, subject).map(
          (chance, at) =>
            -chance * Math.expm1(cumulative(at + 1, from) - cumulative(at + 1, from + 2)),
        ),
      ),
    );
    expect(new Set(groups.extra.riskFrom)).toEqual(new Set([0, 1]));
    expectClose(groups.extra.risk, expected, 1e-9);
  });

  it('does not look at how a new patient’s follow-up ended', () => {
    expect(method.predict(fit.model, asData(visits), options)).toEqual(
      method.predict(fit.model, newPatients, options),
    );
  });

  it('gives no risk while the follow-up’s unit is unknown', async () => {
    const inDays = withColumns(
      cohort,
      numberColumn(
        'futime',
        numbersIn(cohort, 'futime').map((years) => 365 * years),
      ),
    );
    const unknown = await fitted(inDays, settings);
    expect(unknown.input.warnings.join()).toMatch(/do not seem to share a unit/);
    expect(method.predict(unknown.fit.model, newPatients, options).groups.extra).toBeUndefined();
    const known = await fitted(inDays, { ...settings, followUpUnits: 365 });
    const risks = (model, horizon) =>
      method.predict(model, newPatients, { ...options, horizon }).groups.extra.risk;
    expectClose(risks(known.fit.model, 730), risks(fit.model, 2), 1e-3);
  });

  it('warns when subjects enter late and no entry is given', () => {
    const aged = (name) =>
      numberColumn(
        name,
        numbersIn(cohort, name).map((years) => 60 + years),
      );
    expect(read(withColumns(cohort, aged('t'), aged('futime'))).warnings.join()).toMatch(
      /time of entry/,
    );
  });

  it('names rows of one subject that disagree on the follow-up', () => {
    const changing = withColumns(cohort, numberColumn('futime', numbersIn(cohort, 't')));
    expect(() => read(changing)).toThrow(/rows \d+ and \d+: "futime" differs/);
  });
});

describe('the null', () => {
  async function drawnFor(cohort, extra) {
    const { fit, input, options } = await fitted(cohort, { k: [2, 2], ...extra });
    const model = await method.checks.fitNull(
      input,
      method.checks.refitOptions(options, fit),
      new Context(new Random(1)),
    );
    return { model, visits: method.checks.drawNull(input, model, new Random(2)).visits };
  }
  const asNamed = { kind: 'continuous', random: 'slope', serial: 'none', degree: 1 };

  it('has the floor that the fitted classes ignored', async () => {
    const { visits } = await drawnFor(made(SINGLE_POPULATIONS.floor, 60), asNamed);
    expect(visits.values.values.every((value) => Number.isInteger(value) && value >= 0)).toBe(true);
    expect(mean(visits.values.values.map((value) => +(value === 0)))).toBeGreaterThan(0.2);
  });

  it('is skewed where the subjects’ effects are', async () => {
    const { visits } = await drawnFor(made(UNEVEN_POPULATIONS['skewed effects'], 150), asNamed);
    expect(skewnessOf(visits.values.values)).toBeGreaterThan(0.5);
  });

  it('lets the onset vary where it does', async () => {
    const { model } = await drawnFor(made(UNEVEN_POPULATIONS['varying onset'], 80), asNamed);
    expectClose(model.onset.onsetSd * model.design.basis.scale, 1, 0.25);
  });

  it('keeps two measurements’ correlation', async () => {
    const base = made(SINGLE_POPULATIONS['log-normal'], 80);
    const random = new Random(3);
    const logs = numbersIn(base, 'y').map(Math.log);
    const cohort = withColumns(
      base,
      numberColumn('y', logs),
      numberColumn(
        'z',
        logs.map((y) => random.normal(y, 0.3)),
      ),
    );
    const { values } = (await drawnFor(cohort, { ...asNamed, value: ['y', 'z'] })).visits.values;
    const [first, second] = [0, 1].map((measure) => values.filter((_, at) => at % 2 === measure));
    expect(correlation(first, second)).toBeGreaterThan(0.6);
  });
});
