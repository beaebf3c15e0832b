import { fitMethod } from '@core/analysis/run';
import { textColumn } from '@core/data/table';
import { Random } from '@core/numeric/random';
import { argMax, indices, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import method from '.';
import { chancesAt, inFixedOrder, Layout, tablesOf } from './model';
import { decode, expectationOf } from './passes';
import { baumWelchStep, shapeOf } from './search';
import { QUICK_DESIGN, simulateStages } from './simulate';
import { gradientOf } from './update';

/** A model at a random point, with one column of symbols and one of amounts that has a gap. */
function example(stages, processes, offsets) {
  const random = new Random(stages + processes);
  const draw = (value) => Float64Array.from(indices(offsets.at(-1)), value);
  const histories = {
    offsets,
    times: indices(offsets.at(-1)),
    conditions: ['a', 'b'],
    measures: [{ symbols: ['x', 'y', 'z'] }, { symbols: null }],
    values: [draw(() => random.integer(3)), draw(() => random.normal()).with(2, NaN)],
    stepConditions: Int32Array.from(draw(() => random.integer(2))),
  };
  const layout = new Layout(shapeOf(histories, stages, processes));
  return {
    histories,
    layout,
    point: Float64Array.from(indices(layout.size), () => random.normal(0, 0.7)),
  };
}

/** The joint probability of one path, process by process, straight from the parameters. */
function pathChance({ histories, layout, point }, path) {
  const { stages } = layout.shape;
  const [symbols, amounts] = tablesOf(layout, point).emissions;
  let chance = 1;
  path.forEach((state, visit) => {
    layout.stageOf.forEach((own, process) => {
      const start =
        visit === 0
          ? layout.initial(process)
          : layout.transition(process, histories.stepConditions[visit], own[path[visit - 1]]);
      chance *= chancesAt(point, start, stages)[own[state]];
    });
    const z = (histories.values[1][visit] - amounts[2 * state]) / amounts[2 * state + 1];
    const density = Number.isNaN(z)
      ? 1
      : Math.exp(-(z ** 2) / 2) / Math.sqrt(2 * Math.PI) / amounts[2 * state + 1];
    chance *= symbols[3 * state + histories.values[0][visit]] * density;
  });
  return chance;
}

const logLikelihoodAt = ({ layout, histories }, point) =>
  expectationOf(tablesOf(layout, point), histories).logLikelihood;

describe.each([
  ['input–output', 3, 1, 8],
  ['factorial', 2, 2, 5],
])('%s hidden Markov model', (_, stages, processes, length) => {
  it('equals the enumeration of all paths', () => {
    const model = example(stages, processes, [0, length]);
    const { states } = model.layout;
    const paths = indices(states ** length).map((code) =>
      indices(length).map((visit) => Math.floor(code / states ** visit) % states),
    );
    const chances = paths.map((path) => pathChance(model, path));
    const tables = tablesOf(model.layout, model.point);
    const { logLikelihood, posterior } = expectationOf(tables, model.histories);
    const { path, logProbability } = decode(tables, model.histories);
    expect(logLikelihood).toBeCloseTo(Math.log(sum(chances)), 10);
    expect(logProbability).toBeCloseTo(Math.log(chances[argMax(chances)]), 10);
    expect([...path]).toEqual(paths[argMax(chances)]);
    expect(posterior[2 * states + 1]).toBeCloseTo(
      sum(chances.filter((_, at) => paths[at][2] === 1)) / sum(chances),
      10,
    );
  });

  const model = example(stages, processes, [0, 30, 31, 80]);
  const { layout, histories, point } = model;

  it('has the gradient of its likelihood', () => {
    gradientOf(layout, point, expectationOf(tablesOf(layout, point), histories)).forEach(
      (slope, at) => {
        const [below, above] = [-1e-5, 1e-5].map((step) =>
          logLikelihoodAt(model, point.with(at, point[at] + step)),
        );
        expect(slope).toBeCloseTo((above - below) / 2e-5, 5);
      },
    );
  });

  it('never loses likelihood in a step, or by renumbering its stages', () => {
    const moving = point.slice();
    const trace = indices(20).map(() => baumWelchStep(layout, moving, histories));
    expect(trace).toEqual(trace.toSorted((a, b) => a - b));
    expect(logLikelihoodAt(model, inFixedOrder(layout, moving))).toBeCloseTo(
      logLikelihoodAt(model, moving),
      9,
    );
  });
});

describe('hidden Markov model', () => {
  const { data, options } = simulateStages(new Random(1), QUICK_DESIGN);
  const light = { ...options, k: [3, 3], starts: 2 };
  const withDrug = (drug) => {
    const column = textColumn('drug', data.table.lines.map(drug));
    return { ...data, table: { ...data.table, columns: [...data.table.columns, column] } };
  };

  it('is the plain model when the input is constant', async () => {
    const plain = await fitMethod(method, data, light);
    const { fit } = await fitMethod(
      method,
      withDrug(() => 'a'),
      { ...light, covariates: ['drug'] },
    );
    expect(fit.bic).toBe(plain.fit.bic);
  });

  it('lets the input at a visit govern the step that follows it', async () => {
    const { input } = await fitMethod(
      method,
      withDrug((_, row) => (row === 0 ? 'b' : 'a')),
      { ...light, covariates: ['drug'] },
    );
    expect([...input.stepConditions.subarray(0, 3)]).toEqual([0, 1, 0]);
  });

  it('separates two parallel processes', async () => {
    const switching = (stay, shift) => ({
      patients: 30,
      visits: 10,
      initial: [0.5, 0.5],
      transitions: [
        [stay, 1 - stay],
        [1 - stay, stay],
      ],
      means: [0, shift],
    });
    const [slow, fast] = [switching(0.9, 16), switching(0.5, 7)].map(
      (design, seed) => simulateStages(new Random(seed), design).data,
    );
    const marker = slow.table.columns[2];
    marker.numbers = marker.numbers.map((value, row) => value + fast.table.columns[2].numbers[row]);
    const { fit } = await fitMethod(method, slow, {
      ...options,
      k: [2, 2],
      processes: 2,
      starts: 5,
    });
    expect(fit.details.emissions[0].map(([{ value }]) => Math.abs(Math.round(value)))).toEqual([
      0, 7, 16, 23,
    ]);
    expect(fit.details.transitions[0][0][0][0].value).toBeGreaterThan(0.8);
    expect(fit.details.transitions[1][0][0][0].value).toBeLessThan(0.65);
  });
});
