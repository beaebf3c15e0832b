import { expect, it } from 'vitest';
import { Random } from '../numeric/random';
import { defineResampling } from './resampling';
import { Context } from './tasks';

const drawAbove = defineResampling(
  'test/draw-above',
  (least: number, random) => {
    const value = random.uniform();
    return value > least ? value : null;
  },
  4,
);

it('draws every resample once, and leaves out those that fail', async () => {
  const run = (least: number, count: number) => drawAbove(least, count, new Context(new Random(1)));
  const all = await run(0, 10);
  expect(new Set(all).size).toBe(10);
  expect(await run(0, 7)).toEqual(all.slice(0, 7));
  expect(await run(0.5, 10)).toEqual(all.filter((value) => value > 0.5));
  expect(await run(0, 0)).toEqual([]);
});
