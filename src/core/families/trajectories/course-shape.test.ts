import { linearSpace } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { shapeOf } from './course-shape';

const times = linearSpace(0, 10, 41);
const curveOf = (course) => ({ times, mean: times.map(course) });

it.each([
  ['falls', (t) => 20 - t],
  ['changes little', (t) => 20 + 0.05 * t],
  ['falls, then returns', (t) => (t - 5) ** 2],
  ['rises, then falls', (t) => -((t - 3) ** 2)],
  ['holds level, then falls', (t) => 28 - Math.max(0, t - 5) ** 2],
  ['rises, then levels off', (t) => 10 - 10 * Math.exp(-t)],
  ['rises, then falls, then rises', (t) => 5 * Math.sin(0.7 * t)],
])('says that a course %s', (words, course) => {
  expect(shapeOf(curveOf(course), [0, 10], 1).words).toBe(words);
});

it('gives the turn, and nothing beyond the well-observed range', () => {
  const curve = curveOf((t) => (t - 5) ** 2);
  expect(shapeOf(curve, [0, 10], 1).landmarks[1]).toEqual({ time: 5, value: 0 });
  expect(shapeOf(curve, [1, 5], 1)).toMatchObject({
    words: 'falls',
    landmarks: [
      { time: 1, value: 16 },
      { time: 5, value: 0 },
    ],
  });
});

it('claims no change that the band does not bear out', () => {
  const curve = curveOf((t) => t / 5);
  const [low, high] = [-3, 3].map((margin) => curve.mean.map((value) => value + margin));
  expect(shapeOf({ ...curve, low, high }, [0, 10], 1).words).toBe('shows no clear change');
});
