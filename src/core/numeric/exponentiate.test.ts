import fc from 'fast-check';
import { expect, it } from 'vitest';
import { exponentiateInPlace } from './exponentiate';
import { withWorkspace } from './workspace';

it('equals Math.exp within its limits, for any length', () => {
  const exponents = fc.array(
    fc.oneof(
      fc.double({ noNaN: true }),
      fc.integer({ min: -7e5, max: 7e5 }).map((x) => x / 997),
    ),
  );
  const property = fc.property(exponents, (values) =>
    withWorkspace((space) => {
      const cells = space.vector(values.length + 1);
      cells.set(values);
      exponentiateInPlace(cells.subarray(0, -1));
      values.forEach((value, at) => {
        const exact = Math.exp(Math.min(690, Math.max(-690, value)));
        expect(Math.abs(cells[at] / exact - 1)).toBeLessThan(1e-15);
      });
      expect(cells.at(-1)).toBe(0);
    }),
  );
  fc.assert(property, { seed: 1 });
});
