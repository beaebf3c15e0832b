import { fromRows } from '@core/numeric/matrix';
import { expect, it } from 'vitest';
import { learn } from './train';

it('moves only the nearest prototype at zero width, as online k-means does', () => {
  const prototypes = fromRows([[0], [4], [8], [100]]);
  learn(prototypes, 2, Float64Array.of(5), 0.5, 0);
  expect([...prototypes.values]).toEqual([0, 4.5, 8, 100]);
});
