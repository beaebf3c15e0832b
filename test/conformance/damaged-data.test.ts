// Damaged data get an error that names the damage, or a sound result with a warning that does.
import { fitMethod } from '@core/analysis/run';
import { selectFeatures, selectSamples } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { numberColumn, selectTableRows, textColumn } from '@core/data/table';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { ENROLLED, expectPresentable, simulate } from './enrolled';

const firstRecords = (count) => (data) =>
  data.shape === 'matrix'
    ? selectSamples(data, indices(count))
    : { ...data, table: selectTableRows(data.table, indices(count)) };

/** The columns that a table's result is about: not its ids, times or covariates. */
function measurementsOf({ table }, { subject, value, outcomeItems, light, heavy }) {
  const others = table.columns.map(({ name }) => name).filter((name) => name !== subject);
  return value ?? outcomeItems ?? (light ? [light, heavy] : others);
}

/** Changes the cells of the first `count` features or measurements; NaN makes a gap. */
const mapValues = (change, count) => (data, options) => {
  const random = new Random(1, 'damage');
  const changed = (values) => values.map((value) => change(value, random));
  if (data.shape === 'matrix') {
    const { values, columns } = data.matrix.values;
    values.set(changed(values.slice(0, count * columns)));
    return data;
  }
  const names = measurementsOf(data, options).slice(0, count);
  data.table.columns = data.table.columns.map((column) => {
    if (!names.includes(column.name)) return column;
    if (column.type === 'number') return numberColumn(column.name, changed(column.numbers));
    const cells = changed(column.cells).map((cell) => (Number.isNaN(cell) ? null : String(cell)));
    return textColumn(column.name, cells);
  });
  return data;
};

const anyOf = (...patterns) => new RegExp(patterns.map(({ source }) => source).join('|'), 'i');
const TOO_FEW = anyOf(
  /at least \d+|needs \d+|too few|only \d+ (samples?|subjects?|steps?)/,
  // The first rows of a file can lack its second period or outcome altogether.
  /must be two periods|has 1 different value/,
);
const CONSTANT = anyOf(
  /the same (value|at every|in every)|never var|is constant/,
  /\b1 (different value|code\b)|no two different|have, or lack|absent in as many/,
);
const GAPS = /missing|\bgaps?\b|no value|\d rows without (a|an|the) /;

/** `names` is what a fitting message says. Data that are `hopeless` must be refused. */
const DAMAGE = {
  'no data': { damage: firstRecords(0), names: TOO_FEW, hopeless: true },
  'one record': { damage: firstRecords(1), names: TOO_FEW, hopeless: true },
  'three records': { damage: firstRecords(3), names: TOO_FEW },
  'twelve records': { damage: firstRecords(12), names: TOO_FEW },
  'one feature': {
    damage: (data) => ({ ...data, matrix: selectFeatures(data.matrix, [0]) }),
    names: /\b(1|one) (usable )?feature\b/,
    shape: 'matrix',
  },
  'constant data': { damage: mapValues(() => 1, Infinity), names: CONSTANT, hopeless: true },
  'one constant feature': { damage: mapValues(() => 1, 1), names: CONSTANT },
  'scattered gaps': {
    damage: mapValues((value, random) => (random.uniform() < 0.05 ? NaN : value), Infinity),
    names: GAPS,
  },
};

describe.each(ENROLLED)('%s', (_id, method) => {
  const { data, options } = simulate(method);
  const kinds = Object.entries(DAMAGE).filter(([, { shape = data.shape }]) => shape === data.shape);

  it.each(kinds)('names the damage in %s', async (_, { damage, names, hopeless }) => {
    const damaged = damage(structuredClone(data), options);
    const outcome = await fitMethod(method, damaged, options).catch((error) => error);
    if (outcome instanceof InputError) {
      expect(outcome.message).toMatch(/^(?!.*NaN).{20,}\.$/s);
      expect(outcome.message).toMatch(names);
      return;
    }
    if (outcome instanceof Error) throw outcome;
    expect(hopeless, 'gave a result').toBeFalsy();
    expect([...outcome.input.warnings, ...outcome.fit.warnings].join(' ')).toMatch(names);
    expectPresentable(method, damaged, outcome);
  });
});
