import { clamp, extent, indices, quantile } from '../../numeric/vector';
import type { Box, Layer } from '../figures';

const BINS = 40;

/** Bars in percent of the values. Those beyond `range` count at its ends. Values rounded to `step` get whole steps to a bar. */
export function histogram(
  values: Float64Array,
  { range: [least, most] = extent(values), step = 0 } = {},
): Extract<Layer, { type: 'bars' }> {
  const steps = step > 0 ? Math.round((most - least) / step) + 1 : BINS;
  const perBar = Math.ceil(steps / BINS);
  const [low, width] = [least - step / 2, perBar * step || (most - least) / BINS || 1];
  const shares = new Float64Array(Math.ceil(steps / perBar));
  for (const value of values)
    shares[clamp(Math.floor((value - low) / width), 0, shares.length - 1)] += 100 / values.length;
  return {
    type: 'bars',
    positions: indices(shares.length).map((bin) => low + (bin + 0.5) * width),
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
