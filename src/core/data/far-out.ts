// The few values that are orders of magnitude beyond all the others: a slip, an overflow or a code.
import { counted, formatNumber } from './text';

export interface FarOut {
  /** In the order of the values. */
  positions: number[];
  /** The largest size among the other values; 0 when there are none. */
  rest: number;
}

/** No instrument measures this much, and a few products of such numbers overflow. */
const BEYOND_MEASURE = 1e30;
const SIZES_KEPT = 20;
/** Fewer different values than this show no usual range. */
const FEWEST_USUAL = 5;

export const ABSURD_ADVICE = 'Correct it, or name it as a code for a missing value.';

/** The largest different sizes, in descending order. */
function largestSizes(values: Float64Array): number[] {
  const sizes: number[] = [];
  let least = 0;
  for (let at = 0; at < values.length; at++) {
    const size = Math.abs(values[at]);
    if (!(size > least) || sizes.includes(size)) continue;
    sizes.push(size);
    sizes.sort((first, second) => second - first);
    if (sizes.length > SIZES_KEPT) least = sizes.pop() ?? 0;
  }
  return sizes;
}

/** The values that are over `ratio` times as large as all the rest, or beyond any measurement. */
export function farOutValues(values: Float64Array, ratio: number): FarOut | null {
  const sizes = largestSizes(values);
  const last = sizes.findLastIndex(
    (size, at) =>
      size > BEYOND_MEASURE || (at + FEWEST_USUAL < sizes.length && size > ratio * sizes[at + 1]),
  );
  if (last < 0) return null;
  const positions: number[] = [];
  values.forEach((value, at) => Math.abs(value) >= sizes[last] && positions.push(at));
  return { positions, rest: sizes[last + 1] ?? 0 };
}

export const isBeyondMeasure = (value: number): boolean => Math.abs(value) > BEYOND_MEASURE;

export function describeFarOut(values: Float64Array, { positions, rest }: FarOut): string {
  const others =
    positions.length > 1 ? `, like ${counted(positions.length - 1, 'other cell')},` : '';
  const range =
    rest > 0 ? `the other values, which reach ${formatNumber(rest)}` : 'any measurement';
  return `${values[positions[0]]}${others} is far beyond ${range}.`;
}
