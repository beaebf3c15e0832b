import { extent, indices, quantile } from '../../numeric/vector';
import type { Box, Layer } from '../figures';

const BINS = 40;

/** Bars in percent of the values. */
export function histogram(values: Float64Array): Layer {
  const [low, high] = extent(values);
  const width = (high - low) / BINS || 1;
  const shares = new Float64Array(BINS);
  for (const value of values)
    shares[Math.min(BINS - 1, Math.floor((value - low) / width))] += 100 / values.length;
  return {
    type: 'bars',
    positions: indices(BINS).map((bin) => low + (bin + 0.5) * width),
    values: shares,
    colour: 'accent',
  };
}

/** Tukey's box, in the colour of the group at this position. */
export function boxOf(values: number[], position: number): Box {
  const [lower, middle, upper] = [0.25, 0.5, 0.75].map((share) => quantile(values, share));
  const isInside = (value: number) =>
    Math.max(lower - value, value - upper) <= 1.5 * (upper - lower);
  const [least, most] = extent(values.filter(isInside));
  const outliers = values.filter((value) => !isInside(value));
  return {
    position,
    summary: [least, lower, middle, upper, most],
    outliers,
    colour: { group: position + 1 },
  };
}
