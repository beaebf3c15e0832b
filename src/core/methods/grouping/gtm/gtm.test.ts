import { gridPoints } from '@core/families/grouping/grid';
import { simulateGroups } from '@core/families/matrices/simulate';
import { centredSamples } from '@core/models/principal-components';
import { Random } from '@core/numeric/random';
import { expect, it } from 'vitest';
import { fitSheet } from './em';

it.each([1, 2, 3])('never lowers the penalised likelihood (seed %i)', (seed) => {
  const { values } = simulateGroups(new Random(seed), 'quick').data.matrix;
  const { trace } = fitSheet(centredSamples(values), gridPoints(6), 3, {
    maxIterations: 40,
    tolerance: 0,
  });
  expect(trace.at(-1)).toBeGreaterThan(trace[0]);
  trace.slice(1).forEach((value, at) => expect(value).toBeGreaterThan(trace[at] - 1e-7));
});
