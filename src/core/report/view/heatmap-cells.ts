import type { Heatmap } from '../../analysis/figures';
import { formatNumber } from '../../data/text';
import { rowOf } from '../../numeric/matrix';
import { sortedQuantile } from '../../numeric/vector';
import type { Legend } from './legend';
import type { Size } from './marks';
import { type ChartTheme, rampColour, RAMPS } from './palette';

/** A heatmap as one byte per cell: 0 is a gap, and 1 to 255 run along the colour ramp. */
export interface Cells {
  rows: number;
  columns: number;
  levels: Uint8Array;
  limits: [number, number];
  /** Whether some values lie beyond each limit. */
  clipped: [boolean, boolean];
  hasGaps: boolean;
}

/** The whole rows and columns in view. */
export interface Viewport {
  row: number;
  rows: number;
  column: number;
  columns: number;
}

const CELLS_PER_STEP = 100_000;
const SAMPLED_CELLS = 60_000;
/** In a larger heatmap, the most extreme hundredth of the values may not set the scale. */
const MOST_UNCLIPPED_CELLS = 1000;

/** The values that a row's colours stand for. */
export function shownRow(
  heatmap: Heatmap,
  row: number,
  buffer = new Float64Array(heatmap.values.columns),
): Float64Array {
  const values = rowOf(heatmap.values, row);
  if (!heatmap.scaleRows) return values;
  let count = 0;
  let total = 0;
  for (let at = 0; at < values.length; at++) {
    if (!Number.isFinite(values[at])) continue;
    count++;
    total += values[at];
  }
  const mean = total / count;
  let squares = 0;
  for (let at = 0; at < values.length; at++) {
    if (Number.isFinite(values[at])) squares += (values[at] - mean) ** 2;
  }
  const spread = Math.sqrt(squares / (count - 1));
  const factor = spread > 1e-12 * Math.abs(mean) ? 1 / spread : 0;
  for (let at = 0; at < values.length; at++) buffer[at] = (values[at] - mean) * factor;
  return buffer;
}

function colourLimits(heatmap: Heatmap): [number, number] {
  if (heatmap.scale.limits) return heatmap.scale.limits;
  const { rows, values } = heatmap.values;
  const sample: number[] = [];
  for (let row = 0; row < rows; row += Math.ceil(values.length / SAMPLED_CELLS) || 1) {
    for (const value of shownRow(heatmap, row)) if (Number.isFinite(value)) sample.push(value);
  }
  if (sample.length === 0) return [0, 1];
  const sorted = Float64Array.from(sample).sort();
  const ends = (tail: number): number[] =>
    [tail, 1 - tail].map((share) => sortedQuantile(sorted, share));
  const trimmed = ends(0.01).map((end) =>
    Number(end.toPrecision(heatmap.scale.kind === 'diverging' ? 2 : 3)),
  );
  const [low, high] =
    values.length > MOST_UNCLIPPED_CELLS && trimmed[0] < trimmed[1] ? trimmed : ends(0);
  if (heatmap.scale.kind === 'sequential') return [low, high > low ? high : low + 1];
  const reach = Math.max(-low, high) || 1;
  return [-reach, reach];
}

/** Pauses every few milliseconds, so that the screen can stay responsive. */
export function* quantiseInSteps(heatmap: Heatmap): Generator<void, Cells> {
  const { rows, columns } = heatmap.values;
  const limits = colourLimits(heatmap);
  const cells: Cells = {
    rows,
    columns,
    levels: new Uint8Array(rows * columns),
    limits,
    clipped: [false, false],
    hasGaps: false,
  };
  const buffer = new Float64Array(columns);
  const rowsPerStep = Math.ceil(CELLS_PER_STEP / columns);
  // A diverging scale keeps zero at its middle even when its limits are lopsided.
  const centred = heatmap.scale.kind === 'diverging' && limits[0] < 0 && limits[1] > 0;
  const middle = centred ? 0 : (limits[0] + limits[1]) / 2;
  for (let row = 0; row < rows; row++) {
    quantiseRow(shownRow(heatmap, row, buffer), cells, row * columns, middle);
    if ((row + 1) % rowsPerStep === 0) yield;
  }
  return cells;
}

function quantiseRow(values: Float64Array, cells: Cells, offset: number, middle: number): void {
  const { levels, clipped } = cells;
  const [low, high] = cells.limits;
  const below = 127 / (middle - low || 1);
  const above = 127 / (high - middle || 1);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (value < low) {
      clipped[0] = true;
      levels[offset + at] = 1;
    } else if (value > high) {
      clipped[1] = true;
      levels[offset + at] = 255;
    } else if (Number.isNaN(value)) cells.hasGaps = true;
    else levels[offset + at] = 128.5 + (value - middle) * (value < middle ? below : above);
  }
}

export function quantise(heatmap: Heatmap): Cells {
  const steps = quantiseInSteps(heatmap);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** The colour of each level. */
export function levelColours(heatmap: Heatmap, theme: ChartTheme): string[] {
  const ramp = RAMPS[heatmap.scale.kind];
  return [theme.gap, ...Array.from({ length: 255 }, (_, level) => rampColour(ramp, level / 254))];
}

export function scaleLegend(heatmap: Heatmap, cells: Cells, theme: ChartTheme): Legend {
  const [low, high] = cells.limits.map(
    (limit, end) =>
      `${cells.clipped[end] ? `${'≤≥'[end]} ` : ''}${formatNumber(limit).replace('-', '−')}`,
  );
  return {
    title: heatmap.scale.label,
    ramp: { colours: RAMPS[heatmap.scale.kind], low, high },
    entries: cells.hasGaps ? [{ name: 'Missing', colour: theme.gap, shape: 'box' }] : [],
  };
}

/**
 * One level per pixel: the mean of the cells that it covers.
 * @param budget about how many cells may be read; beyond it, rows are sampled
 */
export function rasterise(
  cells: Cells,
  view: Viewport,
  { width, height }: Size,
  budget = Infinity,
): Uint8Array {
  const { levels, columns } = cells;
  const pixels = new Uint8Array(width * height);
  const totals = new Uint32Array(view.columns);
  const counts = new Uint32Array(view.columns);
  const stride = Math.max(1, Math.ceil((view.rows * view.columns) / budget));
  const starts = Uint32Array.from({ length: width + 1 }, (_, x) => (x * view.columns) / width);
  for (let y = 0; y < height; y++) {
    const first = view.row + Math.floor((y * view.rows) / height);
    const end = Math.max(first + 1, view.row + Math.floor(((y + 1) * view.rows) / height));
    totals.fill(0);
    counts.fill(0);
    for (let row = first; row < end; row += stride) {
      const offset = row * columns + view.column;
      for (let at = 0; at < totals.length; at++) {
        const level = levels[offset + at];
        totals[at] += level;
        counts[at] += (level + 255) >> 8;
      }
    }
    for (let x = 0; x < width; x++) {
      let total = totals[starts[x]];
      let count = counts[starts[x]];
      for (let at = starts[x] + 1; at < starts[x + 1]; at++) {
        total += totals[at];
        count += counts[at];
      }
      if (count > 0) pixels[y * width + x] = total / count + 0.5;
    }
  }
  return pixels;
}
