import { sparsenessOf } from '@core/models/sparseness';
import { normalise, softThreshold } from '@core/numeric/vector';

const BISECTIONS = 40;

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
  normalise(values);
}
