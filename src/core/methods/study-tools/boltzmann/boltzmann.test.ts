import { fitMethod } from '@core/analysis/run';
import { fromRows, matrixOf, rowOf, withIntercept } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { dot, indices, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import method from '.';
import { enumerate, sampleMachine } from './full';
import {
  exactObjective,
  hiddenChances,
  inFixedOrder,
  logProbabilities,
  visibleChances,
} from './restricted';
import { itemTable } from './simulate';

const statesOf = (units) => matrixOf(2 ** units, units, (state, unit) => (state >> unit) & 1);

describe('full Boltzmann machine', () => {
  it('samples states as often as enumeration says', () => {
    const weights = fromRows([
      [-1, 1.5, 0],
      [1.5, 0.5, -2],
      [0, -2, 0.3],
    ]);
    const { chances } = enumerate(weights);
    expect(chances[7] / chances[0]).toBeCloseTo(Math.exp(-1 + 0.5 + 0.3 + 1.5 - 2), 12);
    const samples = sampleMachine(weights, 10_000, new Random(1));
    const shares = new Float64Array(8);
    for (const row of indices(samples.rows))
      shares[dot(rowOf(samples, row), [1, 2, 4])] += 1 / samples.rows;
    shares.forEach((share, state) => expect(Math.abs(share - chances[state])).toBeLessThan(0.015));
  });

  it('finds two items that never occur together, with a finite interval', async () => {
    const { data } = itemTable(matrixOf(200, 2, (patient, item) => +(patient % 4 === item)));
    const { fit } = await fitMethod(method, data);
    expect(fit.k).toBe(1);
    expect(fit.estimates[0].interval[1]).toBeLessThan(0);
    expect(fit.estimates[0].interval[0]).toBeGreaterThan(-10);
  });

  it('names a cell that is neither 0 nor 1', async () => {
    const { data } = itemTable(
      matrixOf(200, 2, (patient, item) => (patient === 7 ? 2 : +(patient % 4 === item))),
    );
    await expect(fitMethod(method, data)).rejects.toThrow('row 9, column "G1": "2"');
  });
});

describe('restricted Boltzmann machine', () => {
  const random = new Random(2);
  const machine = matrixOf(3, 5, (unit, item) => (unit + item === 0 ? 0 : random.normal(0.5)));
  const [hidden, visible] = [2, 4].map((units) => withIntercept(statesOf(units)));
  const fields = multiply(hidden, machine);
  const joint = (h, v) => Math.exp(dot(rowOf(fields, h), rowOf(visible, v)));
  const overHidden = (value) => sum(indices(4).map(value));
  const overVisible = (value) => sum(indices(16).map(value));

  it('has the conditionals and the likelihood that enumeration gives', () => {
    const total = overHidden((h) => overVisible((v) => joint(h, v)));
    for (const v of indices(16)) {
      const margin = overHidden((h) => joint(h, v));
      expect(logProbabilities(machine, visible)[v]).toBeCloseTo(Math.log(margin / total), 10);
      expect(rowOf(hiddenChances(machine, visible), v)[2]).toBeCloseTo(
        overHidden((h) => joint(h, v) * rowOf(hidden, h)[2]) / margin,
        10,
      );
    }
    for (const h of indices(4)) {
      const chance =
        overVisible((v) => joint(h, v) * rowOf(visible, v)[3]) / overVisible((v) => joint(h, v));
      expect(rowOf(visibleChances(machine, hidden), h)[3]).toBeCloseTo(chance, 10);
    }
  });

  it('is the same model once its units are turned and ordered', () => {
    const ordered = inFixedOrder(machine, visible);
    expect(ordered).not.toEqual(machine);
    logProbabilities(ordered, visible).forEach((value, v) =>
      expect(value).toBeCloseTo(logProbabilities(machine, visible)[v], 10),
    );
  });

  it('has the gradient of its objective', () => {
    const objective = exactObjective(visible, 2);
    const gradient = new Float64Array(15);
    objective(machine.values, gradient);
    gradient.forEach((slope, at) => {
      const [below, above] = [-1e-5, 1e-5].map((step) =>
        objective(machine.values.with(at, machine.values[at] + step), new Float64Array(15)),
      );
      expect(slope).toBeCloseTo((above - below) / 2e-5, 5);
    });
  });

  it.each(['exact', 'contrastive'])('finds a planted pattern by %s training', async (training) => {
    const draws = new Random(3);
    const { data } = itemTable(
      matrixOf(
        300,
        7,
        (patient, item) => +(draws.uniform() < (item < 4 && patient % 3 === 0 ? 0.85 : 0.1)),
      ),
    );
    const fitted = await fitMethod(method, data, {
      machine: 'restricted',
      training,
      k: [1, 2],
      starts: 1,
    });
    expect(fitted.fit.k).toBe(1);
    expect([...rowOf(fitted.fit.model, 1).subarray(1)].map((weight) => +(weight > 1.5))).toEqual([
      1, 1, 1, 1, 0, 0, 0,
    ]);
    expect(method.finding(fitted)).toMatch(/is better than independent items/);
    expect(method.sections(fitted)).toHaveLength(2);
  });
});
