import { fitMethod } from '@core/analysis/run';
import { resolveOptions } from '@core/data/resolve-options';
import { numberColumn, textColumn } from '@core/data/table';
import { Random } from '@core/numeric/random';
import { standardDeviation } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import {
  COLUMNS,
  overlappingClasses,
  RELATED,
  trueContrasts,
} from '../../../../../test/support/class-relations';
import { expectClose } from '../../../../../test/support/expect-close';
import method from '.';
import { AUTOMATIC_OPTIONS } from './options';

const data = overlappingClasses(new Random(1));
const PLAIN = { ...COLUMNS, k: [3, 3], degree: 1, starts: 6 };
const valuesOf = (name) => data.table.columns.find((column) => column.name === name).numbers;
const withColumns = (...added) => ({
  ...data,
  table: { ...data.table, columns: [...data.table.columns, ...added] },
});
const read = (given, options) =>
  method.read(given, resolveOptions(method.options, { ...PLAIN, ...options }));

async function resultOf(given, options) {
  const fitted = await fitMethod(method, given, { ...PLAIN, ...options });
  const result = { ...fitted, data: given, groupName: (group) => `Class ${group}` };
  const blocks = method.sections(result).flatMap((section) => section.blocks);
  return { ...result, blocks, block: (id) => blocks.find((block) => block.id === id) };
}

const related = await resultOf(data, RELATED);

describe('predictors and outcomes of the classes', () => {
  it('leave the classes as they were', async () => {
    expect(related.fit.groups).toEqual((await fitMethod(method, data, PLAIN)).fit.groups);
  });

  it('come near the truth, where the assigned classes fall short of it', async () => {
    const { fit } = await fitMethod(method, overlappingClasses(new Random(2), 4000), {
      ...PLAIN,
      ...RELATED,
    });
    for (const [name, truth] of Object.entries(trueContrasts(fit))) {
      const { value } = fit.estimates.find((estimate) => estimate.name === name);
      expect(Math.abs(Math.log(value / truth)), name).toBeLessThan(0.3);
    }
    const { assigned, contrasts } = fit.details.relations.find(({ name }) => name === 'z');
    expect(assigned[1] + assigned[2] - 2 * assigned[0]).toBeLessThan(1.6);
    expect(Math.abs(contrasts[0].value + contrasts[1].value - 2)).toBeLessThan(0.2);
  });

  it('count the subjects who lack a value, and give no ratio for a class without the value', async () => {
    const [ids, { labels }] = [valuesOf('id'), related.fit.groups];
    const isSure = (id) => related.fit.groups.probabilities.values[3 * id + 2] < 0.001;
    const gappy = valuesOf('z').map((value, row) => (ids[row] < 30 || row % 6 < 5 ? NaN : value));
    const rare = ids.map((id) => +(labels[id] < 3 && isSure(id) && id % 2));
    const given = withColumns(numberColumn('gappy', gappy), numberColumn('rare', rare));
    const { block } = await resultOf(given, { classOutcomes: ['gappy', 'rare'] });
    expect(block('class-outcome-1-contrasts').footnotes[0]).toContain('30 of 400 subjects');
    expect(block('class-outcome-2-contrasts').rows[1].slice(1, 5)).toEqual([
      null,
      null,
      null,
      null,
    ]);
  });

  it('are not disturbed by an unrelated predictor that shaped the classes', async () => {
    const noise = valuesOf('id').map((id) => new Random(id).normal());
    const { block } = await resultOf(withColumns(numberColumn('noise', noise)), {
      classPredictors: ['x'],
      membershipCovariates: ['noise'],
    });
    const ratios = ({ rows }) => rows.map((row) => row[2]);
    expectClose(ratios(block('class-predictors')), ratios(related.block('class-predictors')), 0.1);
  });

  const first = valuesOf('y').map((_, row) => valuesOf('y')[row - (row % 6)]);
  const awkward = withColumns(
    numberColumn('first', first),
    numberColumn(
      'twice',
      valuesOf('x').map((x) => 2 * x),
    ),
    numberColumn(
      'changing',
      valuesOf('t').map((t) => t * t),
    ),
    textColumn(
      'site',
      Array.from(valuesOf('id'), (id) => 'abc'[id % 3]),
    ),
  );

  it.each([
    [{ classOutcomes: ['y'] }, 'classOutcomes', /goes into making the classes/],
    [{ classOutcomes: ['changing'] }, 'classOutcomes', /in rows 2 and 3/],
    [{ classOutcomes: ['site'] }, 'classOutcomes', /3 categories/],
    [{ classPredictors: ['first'] }, 'classPredictors', /repeats "y" at the first visit/],
    [{ classPredictors: ['x', 'twice'] }, 'classPredictors', /"twice" is constant, or follows/],
    [{ classSurvival: ['months', 'died'], classEvent: ['9'] }, 'classEvent', /Say which/],
  ])('refuse %j', (options, option, message) => {
    expect(() => read(awkward, options)).toThrow(
      expect.objectContaining({
        message: expect.stringMatching(message),
        remedy: expect.objectContaining({ option }),
      }),
    );
  });
});

describe('what reviewers ask for', () => {
  it('includes each criterion, by its definition', () => {
    const { columns, rows } = related.block('comparison-by-k');
    const cell = (title) => rows[0][columns.findIndex((column) => column.title === title)];
    const { logLikelihood, bic, groups } = related.fit;
    const disorder = groups.probabilities.values.reduce((total, p) => total - p * Math.log(p), 0);
    expectClose(
      ['AIC', 'Adjusted BIC', 'ICL'].map(cell),
      [24 - 2 * logLikelihood, 12 * Math.log(402 / 24) - 2 * logLikelihood, bic + 2 * disorder],
      1e-9,
    );
  });

  it('includes observed means that agree with the fitted ones, from every visit', () => {
    const { rows } = related.block('observed-and-fitted-means');
    expect(Math.abs(rows.reduce((total, row) => total + row[2], 0) - 2400)).toBeLessThan(10);
    for (const row of rows) expect(Math.abs(row[3] - row[4])).toBeLessThan(0.8);
  });

  it('includes residuals of SD 1 where subjects drift', async () => {
    const random = new Random(1);
    let walk = 0;
    const walks = valuesOf('t').map(
      (t) => (walk = t ? random.normal(walk) : 0) + random.normal(0, 0.5),
    );
    const options = { value: ['walk'], k: [1, 1], random: 'none', serial: 'brownian' };
    const { block } = await resultOf(withColumns(numberColumn('walk', walks)), options);
    const [{ x, y }] = block('residuals').chart.panels[0].layers;
    expect(new Set(x).size).toBe(6);
    expectClose(standardDeviation(y), 1, 0.06);
    expectClose(standardDeviation(y.filter((_, at) => x[at] === 5)), 1, 0.15);
  });

  it('includes the lead over one class of another structure', async () => {
    const { fit, blocks } = await resultOf(data, { random: 'auto', k: [3, 3] });
    const { withOneClass, form, onePopulation } = fit.details.selection;
    expect(form).not.toEqual(onePopulation);
    const lead = Math.min(...withOneClass.map(({ bic }) => bic)) - fit.bic;
    expect(JSON.stringify(blocks)).toContain(`than this fit’s by ${Math.abs(lead).toFixed(1)}.`);
    expect(fit.warnings.join().includes('about as well')).toBe(lead < 6);
  });

  it('includes a bootstrap test that accepts a true class and not a spare one', async () => {
    const test = { classTest: true, classTestDraws: 19 };
    const { fit } = await resultOf(data, { ...test, k: [3, 4] });
    const [third, fourth] = fit.details.classTests;
    expect([third.k, third.p, fourth.k]).toEqual([3, 0.05, 4]);
    expect(fourth.p).toBeGreaterThan(0.05);
  });
});

it('suggests the joint model for a status and a time that are named as a pair', () => {
  const columns = data.table.columns.map((column) => {
    return { ...column, name: { months: 'agedem', died: 'dem' }[column.name] ?? column.name };
  });
  const { warnings } = read({ ...data, table: { ...data.table, columns } }, AUTOMATIC_OPTIONS);
  expect(warnings.join()).toContain('"agedem" and "dem" look like a follow-up');
});

it('warns of a follow-up time taken for a number, and of one that counts from birth', () => {
  const aged = withColumns(
    numberColumn(
      'age',
      valuesOf('months').map((months) => 70 + months / 12),
    ),
  );
  const ending = ['age', 'died'];
  const warningsOf = (options) => read(aged, options).warnings.join();
  expect(warningsOf(RELATED)).toBe('');
  expect(warningsOf({ classOutcomes: ['months'] })).toContain('looks like a follow-up time');
  expect(warningsOf({ classSurvival: ending, classEvent: ['1'] })).toContain('late entry');
  expect(warningsOf({ survival: ending, event: ['1'] })).toContain('give their time of entry');
});
