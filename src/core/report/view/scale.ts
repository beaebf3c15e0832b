import type { Axis } from '../../analysis/figures';

export interface Tick {
  /** In placed coordinates. */
  at: number;
  label: string;
}

/** An axis made linear: `place` takes logarithms where the axis asks for them. */
export interface Scale {
  min: number;
  max: number;
  ticks: Tick[];
  /** A value that the axis cannot hold, such as infinity, lands just beyond its end. */
  place: (value: number) => number;
}

const MARGIN = 0.04;
const DECADE_STRIDES = [1, 2, 3, 5, 10, 20, 50, 100];

/** @param anchored the axis ends exactly at zero, as bars need */
export function axisScale(
  axis: Axis,
  values: ArrayLike<number>[],
  tickCount: number,
  anchored = false,
): Scale {
  if (axis.categories) {
    const ticks = axis.categories.map((label, at) => ({ at, label }));
    return { min: -0.5, max: Math.max(1, ticks.length) - 0.5, ticks, place: (value) => value };
  }
  const convert = (value: number): number => (axis.log ? Math.log10(Math.max(0, value)) : value);
  const [min, max] = limits(axis, values, convert, anchored);
  const span = max - min;
  return {
    min,
    max,
    ticks: axis.log
      ? logTicks(min, max, tickCount)
      : linearTicks(min, max, tickCount, axis.integer),
    place: (value) => {
      const placed = convert(value);
      if (Math.abs(placed) !== Infinity) return placed;
      return placed > 0 ? max + span * MARGIN : min - span * MARGIN;
    },
  };
}

function limits(
  axis: Axis,
  values: ArrayLike<number>[],
  convert: (value: number) => number,
  anchored: boolean,
): [number, number] {
  const fixed = [axis.min, axis.max].map((limit) => convert(limit ?? NaN));
  let low = Infinity;
  let high = -Infinity;
  for (const series of [...values, [axis.min ?? NaN, axis.max ?? NaN]]) {
    for (let at = 0; at < series.length; at++) {
      const value = convert(series[at]);
      if (!Number.isFinite(value)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  if (low > high) return [0, 1];
  // Bars have no zero to stand on, so they rise from the power of ten below the shortest.
  if (anchored && axis.log && !Number.isFinite(fixed[0])) fixed[0] = low = Math.ceil(low) - 1;
  if (high - low <= 1e-12 * Math.abs(high)) {
    const room = Math.max(Math.abs(low) * 0.1, axis.integer ? 0.5 : low === 0 ? 1 : 0);
    return [Number.isFinite(fixed[0]) || (anchored && low === 0) ? low : low - room, high + room];
  }
  const padded = (end: number, side: number): number =>
    anchored && end === 0 ? 0 : end + side * MARGIN * (high - low);
  const min = Number.isFinite(fixed[0]) ? fixed[0] : padded(low, -1);
  const max = Number.isFinite(fixed[1]) ? fixed[1] : padded(high, 1);
  return max > min ? [min, max] : [min, min + (high - low)];
}

function linearTicks(min: number, max: number, count: number, integer = false): Tick[] {
  const rough = (max - min) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const multiple = [1, 2, 5].find((factor) => factor * power >= rough * 0.8) ?? 10;
  const step = Math.max(multiple * power, integer ? 1 : 0);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const first = Math.ceil(min / step - 1e-9);
  const length = Math.floor(max / step + 1e-9) - first + 1;
  if (length < 2 && count < 8) return linearTicks(min, max, count + 1, integer);
  return Array.from({ length }, (_, at) => {
    const value = Number(((first + at) * step).toPrecision(14));
    return { at: Math.min(max, Math.max(min, value)), label: tickLabel(value, decimals) };
  });
}

function logTicks(min: number, max: number, count: number): Tick[] {
  const decades = max - min;
  const multiples = decades > count / 2.2 ? [1] : [1, 2, 5];
  const stride = DECADE_STRIDES.find((step) => step * (count + 1) >= decades) ?? 200;
  const ticks: Tick[] = [];
  for (let power = Math.floor(min / stride) * stride; power <= max; power += stride) {
    for (const multiple of multiples) {
      const value = Number(`${multiple}e${power}`);
      const at = Math.log10(value);
      if (at >= min && at <= max) ticks.push({ at, label: tickLabel(value, Math.max(0, -power)) });
    }
  }
  if (ticks.length >= 3 || decades > 1.5) return ticks;
  return linearTicks(10 ** min, 10 ** max, count)
    .filter((tick) => tick.at > 0)
    .map((tick) => ({ ...tick, at: Math.log10(tick.at) }));
}

export function tickLabel(value: number, decimals: number): string {
  const size = Math.abs(value);
  if (size === 0) return '0';
  const text =
    size < 1e-4 || size >= 1e7 || decimals > 12
      ? value.toExponential().replace('e+', 'e')
      : value.toLocaleString('en-US', {
          minimumFractionDigits: decimals,
          useGrouping: size >= 1e4,
        });
  return text.replaceAll('-', '−');
}
