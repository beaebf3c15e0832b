/** 0, 1, …, length − 1. */
export function indices(length: number): number[] {
  const all: number[] = [];
  for (let index = 0; index + 1 <= length; index++) all.push(index);
  return all;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** With divisor n − 1. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let squares = 0;
  for (let at = 0; at < values.length; at++) squares += (values[at] - centre) ** 2;
  return squares / (values.length - 1);
}

export function standardDeviation(values: ArrayLike<number>): number {
  return Math.sqrt(variance(values));
}

export function dot(first: ArrayLike<number>, second: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < first.length; at++) total += first[at] * second[at];
  return total;
}

export function correlation(first: ArrayLike<number>, second: ArrayLike<number>): number {
  const firstMean = mean(first);
  const secondMean = mean(second);
  let products = 0;
  for (let at = 0; at < first.length; at++) {
    products += (first[at] - firstMean) * (second[at] - secondMean);
  }
  return products / (first.length - 1) / Math.sqrt(variance(first) * variance(second));
}

/** R's default (type 7) quantile of values already in ascending order. */
export function sortedQuantile(sorted: ArrayLike<number>, probability: number): number {
  if (sorted.length === 0) return NaN;
  const position = (sorted.length - 1) * probability;
  const below = Math.floor(position);
  if (position === below) return sorted[below];
  return sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
}

export function quantile(values: ArrayLike<number>, probability: number): number {
  return sortedQuantile(new Float64Array(values).sort(), probability);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The values without their gaps. */
export function present(values: ArrayLike<number>): Float64Array {
  return new Float64Array(values).filter((value) => !Number.isNaN(value));
}

/** The smallest and largest value, passing over gaps. */
export function extent(values: ArrayLike<number>): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let at = 0; at < values.length; at++) {
    if (values[at] < low) low = values[at];
    if (values[at] > high) high = values[at];
  }
  return [low, high];
}

/** The first position of the largest value. */
export function argMax(values: ArrayLike<number>): number {
  let best = 0;
  for (let at = 1; at < values.length; at++) if (values[at] > values[best]) best = at;
  return best;
}

/** The first position of the smallest value. */
export function argMin(values: ArrayLike<number>): number {
  let best = 0;
  for (let at = 1; at < values.length; at++) if (values[at] < values[best]) best = at;
  return best;
}

/** The positions that sort the values; ties keep their order. */
export function order(values: ArrayLike<number>, direction: 'up' | 'down' = 'up'): number[] {
  const sign = direction === 'up' ? 1 : -1;
  return indices(values.length).sort((a, b) => sign * (values[a] - values[b]) || a - b);
}

/** Ranks from 1; ties share their mean rank. */
export function ranks(values: ArrayLike<number>): Float64Array {
  const sorted = order(values);
  const result = new Float64Array(values.length);
  for (let first = 0; first < sorted.length;) {
    let end = first + 1;
    while (end < sorted.length && values[sorted[end]] === values[sorted[first]]) end++;
    for (let at = first; at < end; at++) result[sorted[at]] = (first + end + 1) / 2;
    first = end;
  }
  return result;
}

export function linearSpace(from: number, to: number, count: number): number[] {
  return indices(count).map((step) => from + ((to - from) * step) / Math.max(1, count - 1));
}

export function logSpace(from: number, to: number, count: number): number[] {
  return linearSpace(Math.log(from), Math.log(to), count).map(Math.exp);
}

/** Turns log weights into probabilities in place, and returns the log of the weights' sum. */
export function softmaxInPlace(values: Float64Array, offset = 0, length = values.length): number {
  const end = offset + length;
  let largest = -Infinity;
  for (let at = offset; at < end; at++) if (values[at] > largest) largest = values[at];
  let total = 0;
  for (let at = offset; at < end; at++) {
    values[at] = Math.exp(values[at] - largest);
    total += values[at];
  }
  for (let at = offset; at < end; at++) values[at] /= total;
  return largest + Math.log(total);
}

export function softThreshold(value: number, threshold: number): number {
  if (value > threshold) return value - threshold;
  return value < -threshold ? value + threshold : 0;
}

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

export function weightedMean(values: ArrayLike<number>, weights: ArrayLike<number>): number {
  return dot(values, weights) / sum(weights);
}

/** Of the mean. */
export function standardError(values: ArrayLike<number>): number {
  return standardDeviation(values) / Math.sqrt(values.length);
}

/** The 2.5% and 97.5% quantiles. */
export function percentileInterval(draws: ArrayLike<number>): [number, number] {
  const sorted = new Float64Array(draws).sort();
  return [sortedQuantile(sorted, 0.025), sortedQuantile(sorted, 0.975)];
}

/** At most `most` of the items, evenly spaced. */
export function thinned<Item>(items: Item[], most: number): Item[] {
  if (items.length <= most) return items;
  return indices(most).map((at) => items[Math.floor((at * items.length) / most)]);
}

/** Where each run begins when they are laid end to end, and then where the last one ends. */
export function offsetsOf(runs: readonly { length: number }[]): Int32Array {
  const offsets = new Int32Array(runs.length + 1);
  runs.forEach(({ length }, at) => (offsets[at + 1] = offsets[at] + length));
  return offsets;
}

// The rest take only Float64Array, so that their loops stay monomorphic.

export function sumOfSquares(values: Float64Array): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at] * values[at];
  return total;
}

export const norm = (values: Float64Array): number => Math.sqrt(sumOfSquares(values));

/** Gives the vector length 1 in place, unless it is zero, and returns the length that it had. */
export function normalise(vector: Float64Array): number {
  const length = norm(vector);
  if (length > 0) for (let at = 0; at < vector.length; at++) vector[at] /= length;
  return length;
}

export function scaleInPlace(values: Float64Array, factor: number): Float64Array {
  for (let at = 0; at < values.length; at++) values[at] *= factor;
  return values;
}

/** target += factor · source */
export function addScaled(
  target: Float64Array,
  source: Float64Array,
  factor: number,
): Float64Array {
  for (let at = 0; at < target.length; at++) target[at] += factor * source[at];
  return target;
}
