import { simulateGroups } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fromRows, matrixOf } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { indices, sum } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import { fScore } from './accuracy';
import method from './index';
import { densePoints, interview } from './interview';
import { cutoff, hermiteFunctions, hermiteKernel } from './kernel';
import { simulateMoons } from './simulate';

/** The definition: a sum over every multi-index. */
function directKernel(n, x, y) {
  const hermite = hermiteFunctions(n * n);
  const at = (value) => hermite(value, new Float64Array(n * n));
  const products = [...x].map((value, axis) => at(value).map((psi, j) => psi * at(y[axis])[j]));
  const over = (axis, degree) =>
    axis === x.length
      ? cutoff(Math.sqrt(degree) / n)
      : sum(indices(n * n - degree).map((j) => products[axis][j] * over(axis + 1, degree + j)));
  return over(0, 0);
}

it.each([1, 2, 3, 4])('equals the direct sum in %i dimensions', (dimensions) => {
  const random = new Random(dimensions);
  const draw = () => Float64Array.from(indices(dimensions), () => random.normal());
  const [x, y, origin] = [draw(), draw(), new Float64Array(dimensions)];
  const kernel = hermiteKernel([1, 2, 3, 4], dimensions);
  for (const pair of [
    [x, y],
    [x, y.map((value) => -value)],
    [origin, y],
    [x, origin],
    [x, x],
  ]) {
    expectClose(
      kernel(...pair),
      [1, 2, 3, 4].map((n) => directKernel(n, ...pair)),
      1e-10,
    );
  }
});

it('labels the moons from two answers, however they are rotated', async () => {
  const { data, options, truth } = simulateMoons(new Random(1), 400);
  const settings = { ...options, levels: [6, 6], explore: false };
  const { fit } = await fitMethod(method, data, settings);
  expect(fit.summary.questions).toBe(2);
  expect(fit.groups.labels).toEqual(truth.groups.labels);
  data.matrix.values = multiply(
    fromRows([
      [0.6, 0.8],
      [-0.8, 0.6],
    ]),
    data.matrix.values,
  );
  expect((await fitMethod(method, data, settings)).fit.groups.labels).toEqual(fit.groups.labels);
});

it('reaches by questions on screen what it reaches from a column', async () => {
  const { data, options } = method.simulate(new Random(2), 'quick');
  const { fit: expected } = await fitMethod(method, data, { ...options, audits: 2 });
  const [ids, types] = data.clinical.columns.map(({ cells }) => cells);
  const given = { audits: 2, answeredSamples: [], answers: [] };
  let { fit } = await fitMethod(method, data, given);
  while (fit.question) {
    given.answeredSamples.push(fit.question.sample);
    given.answers.push(types[ids.indexOf(fit.question.sample)]);
    ({ fit } = await fitMethod(method, data, given));
  }
  expect(fit.groups).toEqual(expected.groups);
  expect(given).toMatchObject(expected.settledOptions);
});

it('finds plain groups in a wide matrix before any answer', async () => {
  const { data, truth } = simulateGroups(new Random(3), 'paper');
  const { fit } = await fitMethod(method, data);
  expect(adjustedRandIndex(fit.groups.labels, truth.groups.labels)).toBeGreaterThanOrEqual(0.9);
});

it.each([1, 2, 3, 4, 5])('ends, asking nobody twice, when answers contradict (seed %i)', (seed) => {
  const random = new Random(seed);
  const points = matrixOf(60, 2, () => random.normal());
  const levels = [0.2, 2, 0.4].map((radius, n) => {
    return { n, radius, scores: Float64Array.from(indices(60), () => random.uniform()) };
  });
  const known = indices(60).map(() => ['a', 'b', '?'][random.integer(3)]);
  const settings = { threshold: 0, thresholdStep: 1.1, mostQuestions: 1000, smallestCluster: 1 };
  const { asked, stages } = interview(points, levels, { known, fromColumn: false }, settings);
  expect(new Set(asked.map(({ sample }) => sample)).size).toBe(asked.length);
  const raised = stages[1].threshold;
  expect(raised).toBeGreaterThan(0);
  const { scores } = levels[1];
  expect(densePoints(scores, raised / 2)).toEqual(
    expect.arrayContaining(densePoints(scores, raised)),
  );
});

it('gives the F-score of a perfect and of a merged partition', () => {
  expect(fScore([...'xxyy'], [...'aabb'])).toBe(1);
  expect(fScore([...'xxxx'], [...'aabb'])).toBeCloseTo(2 / 3, 12);
});

it('names in its Methods only the levels that were reached', async () => {
  const { data, options } = simulateMoons(new Random(1), 100);
  const result = await fitMethod(method, data, { ...options, levels: [4, 6], mostQuestions: 1 });
  expect(method.methodsParagraph(result)).toContain('levels 4 to 4');
  expect(method.methodsParagraph(result)).not.toContain('finest level');
});
