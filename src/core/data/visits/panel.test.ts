import { describe, expect, it } from 'vitest';
import { indices } from '../../numeric/vector';
import { pointOnGrid, timeGridOf } from './panel';

describe('a time grid', () => {
  it('keeps a few distinct times exactly', () => {
    const grid = timeGridOf(Float64Array.of(0.1, 6, 0.1, 12, 0.1), 3);
    expect([grid.times, grid.pooled]).toEqual([[0.1, 6, 12], false]);
    expect([-1, 4, 20].map((time) => pointOnGrid(grid, time))).toEqual([0, 1, 2]);
  });

  it('pools many times evenly, and never splits a tie', () => {
    const times = Float64Array.from(indices(100), (at) => Math.max(0, at - 39));
    const grid = timeGridOf(times, 4);
    const sizes = indices(4).map(
      (point) => times.filter((time) => pointOnGrid(grid, time) === point).length,
    );
    expect([grid.times, sizes]).toEqual([
      [0, 10.5, 30.5, 50.5],
      [40, 20, 20, 20],
    ]);
  });
});
