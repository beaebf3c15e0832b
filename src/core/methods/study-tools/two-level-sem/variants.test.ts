import { fitMethod } from '@core/analysis/run';
import { numberColumn } from '@core/data/table';
import { Random } from '@core/numeric/random';
import { beforeAll, describe, expect, it } from 'vitest';
import method from '.';
import { LINEAR_DESIGN, simulateDesign } from './simulate';

const simulation = simulateDesign({ ...LINEAR_DESIGN, subjects: 200 }, new Random(1));
const LIGHT = {
  trait2: [],
  itemCovariates: [],
  compareLevels: false,
  draws: 4,
  errorDraws: 200,
  samePaths: true,
};

async function fitWith(changes, recode = {}) {
  const { table } = simulation.data;
  const columns = table.columns.map((column) =>
    recode[column.name]
      ? numberColumn(column.name, column.numbers.map(recode[column.name]))
      : column,
  );
  const data = { ...simulation.data, table: { ...table, columns } };
  const result = await fitMethod(method, data, { ...simulation.options, ...LIGHT, ...changes });
  expect(JSON.stringify(method.sections(result))).toContain('Path diagram');
  const effect = result.fit.details.coefficients.find(({ name }) =>
    name.startsWith('effect: distress'),
  );
  return { fit: result.fit, effect };
}

describe('variants of the two-level model', () => {
  let plain;
  beforeAll(async () => {
    plain = await fitWith({});
  });

  it('give the same test of an effect in any unit', async () => {
    const scaled = await fitWith(
      {},
      { craving_1: (value) => 1e4 + 500 * value, severity: (value) => value / 1e3 },
    );
    expect(scaled.effect.value / 500).toBeCloseTo(plain.effect.value, 3);
    expect(scaled.effect.error / 500).toBeCloseTo(plain.effect.error, 3);
  });

  it('take a single item as an outcome, beside a second outcome', async () => {
    const { fit, effect } = await fitWith({
      outcomeItems: ['craving_1'],
      secondOutcome: ['isolation_1', 'isolation_2', 'isolation_3'],
    });
    expect(fit.estimates.some(({ name }) => name.startsWith('error variance: craving_1'))).toBe(
      false,
    );
    expect(effect.interval[0]).toBeGreaterThan(0);
  });

  it('take a yes/no item', async () => {
    const { effect } = await fitWith({}, { distress_3: (value) => +(value > 0) });
    expect(Math.abs(effect.value - plain.effect.value)).toBeLessThan(2 * effect.error);
  });

  it('have bootstrap errors near those from the information', async () => {
    const resampled = await fitWith({ resamples: 50 });
    expect(Math.abs(Math.log(resampled.effect.error / plain.effect.error))).toBeLessThan(0.4);
  });
});
