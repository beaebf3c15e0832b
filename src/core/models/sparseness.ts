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
