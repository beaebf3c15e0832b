import { dot, scaleInPlace, softThreshold } from '@core/numeric/vector';

const BISECTIONS = 40;

/** Hoyer's measure, from 0 (all entries of one size) to 1 (one entry), after shrinking by `cut`. */
export function sparsenessOf(values: Float64Array, cut = 0): number {
  let total = 0;
  let squares = 0;
  for (let at = 0; at < values.length; at++) {
    const excess = Math.abs(values[at]) - cut;
    const size = (excess + Math.abs(excess)) / 2;
    total += size;
    squares += size * size;
  }
  const root = Math.sqrt(values.length);
  return squares === 0 ? 1 : (root - total / Math.sqrt(squares)) / (root - 1);
}

/** Overwrites `values` with the nearest unit vector that is at least as sparse as `target`. */
export function projectToSparseness(values: Float64Array, target: number): void {
  if (sparsenessOf(values) < target) {
    let low = 0;
    let high = values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      if (sparsenessOf(values, middle) < target) low = middle;
      else high = middle;
    }
    // The lower end always leaves an entry standing, even where the largest ones are tied.
    for (let at = 0; at < values.length; at++) values[at] = softThreshold(values[at], low);
  }
  const length = Math.sqrt(dot(values, values));
  if (length > 0) scaleInPlace(values, 1 / length);
}
