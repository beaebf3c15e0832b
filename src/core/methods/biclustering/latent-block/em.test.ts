import { resolveOptions } from '@core/data/resolve-options';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices, softmaxInPlace, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import { cellsOneByOne } from './cells-one-by-one';
import { climb, stateFrom, withCells } from './em';
import { densitiesOf } from './families';
import { readInput } from './input';
import { proportionsOf } from './memberships';
import { options as specs } from './options';
import { problemOf, recipeOf } from './problem';
import { simulateCheckerboard } from './simulate';
import { sketchOf, startingMemberships } from './start';

const KINDS = ['real', 'binary', 'count'];

function fitted(
  kind,
  settings = {},
  { size = [18, 24], groups = [3, 2], slopeSpread = 0, gaps = 0.05 } = {},
) {
  const random = new Random(1, kind);
  const design = { samples: size[0], features: size[1], kind, slopeSpread };
  const { data, options: needed } = simulateCheckerboard(design, random).simulation;
  const { values } = data.matrix;
  values.values = values.values.map((y) => (random.uniform() < gaps ? NaN : y));
  const options = resolveOptions(specs, { ...needed, values: kind, ...settings });
  const input = readInput(data, options);
  const problem = problemOf(input.matrix.values, input.design, recipeOf(input, options));
  const memberships = startingMemberships(sketchOf(problem), groups, options, random);
  const state = withCells(problem, (cellsAt) => {
    const start = stateFrom(problem, cellsAt, ...memberships);
    return climb(problem, cellsAt, start, options, { maxIterations: 15, tolerance: 0 });
  });
  return { problem, state };
}

describe.each(KINDS)('%s values', (kind) => {
  it.each([
    [{}, 0],
    [{ update: 'mm', startFrom: 'random', baselines: false }, 0],
    [{ update: 'mm', schedule: 'alternate' }, 0.5],
    [{ additive: true, schedule: 'alternate' }, 0.5],
    [{ sharedSlopes: true, startFrom: 'random' }, 0.5],
  ])('never lower the bound with %j and slopes of spread %d', (settings, slopeSpread) => {
    const { trace } = fitted(kind, settings, { slopeSpread }).state;
    const falls = trace.slice(1).map((value, at) => (trace[at] - value) / Math.abs(value));
    expect(Math.max(...falls)).toBeLessThan(1e-9);
    expect(trace.at(-1)).toBeGreaterThan(trace[0]);
  });

  it.each([0, 0.05])('have the same sums by products as cell by cell, with %d gaps', (gaps) => {
    const slopeSpread = kind === 'real' ? 1 : 0;
    const { problem, state } = fitted(kind, { baselines: false }, { gaps, slopeSpread });
    const sumsOf = (cells) => [
      ...cells.sampleScores(state.w).values,
      ...cells.featureScores(state.z).values,
      ...cells.blockSums(state.z, state.w).flatMap(Object.values),
    ];
    const quick = withCells(problem, (cellsAt) => sumsOf(cellsAt(state)));
    expectClose(quick, sumsOf(cellsOneByOne(problem, state)), 1e-9);
  });

  it('have a bound below the likelihood summed over every labelling', () => {
    const { problem, state } = fitted(
      kind,
      { baselines: false },
      { size: [6, 6], groups: [2, 2], gaps: 0 },
    );
    const { rows, columns } = problem.values;
    const densities = densitiesOf(kind, state);
    const [alpha, beta] = [state.z, state.w].map(proportionsOf);
    const logs = Float64Array.from(indices(2 ** (rows + columns)), (labelling) => {
      const ks = indices(columns).map((sample) => (labelling >> sample) & 1);
      const ofFeature = (feature) => {
        const l = (labelling >> (columns + feature)) & 1;
        const cells = rowOf(problem.values, feature).map((y, at) =>
          densities[2 * l + ks[at]].log(y, 0, 1),
        );
        return Math.log(beta[l]) + sum(cells);
      };
      return sum(ks.map((k) => Math.log(alpha[k]))) + sum(indices(rows).map(ofFeature));
    });
    const exact = softmaxInPlace(logs);
    expect(state.objective).toBeLessThanOrEqual(exact + 1e-9);
    expect(state.objective).toBeGreaterThan(exact - 5);
  });
});

it('keeps additive logits additive', () => {
  const { levels } = fitted('binary', { additive: true }).state;
  const gaps = matrixOf(1, 3, (_, k) => rowOf(levels, 0)[k] - rowOf(levels, 1)[k]).values;
  expectClose(gaps, [gaps[0], gaps[0], gaps[0]], 1e-9);
});
