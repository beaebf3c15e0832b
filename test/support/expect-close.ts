import { expect } from 'vitest';

/** Each number is within `tolerance` of its partner: absolutely below 1, relatively above. */
export function expectClose(actual, expected, tolerance) {
  const [got, wanted] = [actual, expected].map((side) =>
    typeof side === 'number' ? [side] : Array.from(side),
  );
  expect(got.length).toBe(wanted.length);
  const wrong = got.findIndex(
    (value, at) =>
      value !== wanted[at] &&
      !(Math.abs(value - wanted[at]) <= tolerance * Math.max(1, Math.abs(wanted[at]))),
  );
  expect(wrong, `got ${got[wrong]}, expected ${wanted[wrong]}`).toBe(-1);
}
