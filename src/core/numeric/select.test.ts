import { expect, it } from 'vitest';
import { Random } from './random';
import { medianInPlace } from './select';
import { median } from './vector';

it('selects the median that sorting gives, at any length and with ties', () => {
  const random = new Random(1);
  for (let length = 1; length <= 60; length++) {
    for (const levels of [1, 3, 1000]) {
      const values = Float64Array.from({ length }, () => random.integer(levels));
      expect(medianInPlace(values.slice())).toBe(median(values));
    }
  }
});
