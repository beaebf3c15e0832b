import type { Layer, Plot, Track } from '../../analysis/figures';
import { compareIds, formatNumber } from '../../data/text';
import { extent, present } from '../../numeric/vector';
import {
  categoryColour,
  groupColour,
  groupName,
  type Look,
  rampColour,
  RAMPS,
  resolveColour,
} from './palette';

export interface LegendEntry {
  name: string;
  colour: string;
  shape: 'line' | 'dashed' | 'dot' | 'box' | 'band' | 'tick';
}

export interface Legend {
  title?: string;
  entries: LegendEntry[];
  ramp?: { colours: string[]; low: string; high: string };
}

/** Of layers that share a name, the one earliest here lends its shape to the entry. */
const SHAPE_ORDER: LegendEntry['shape'][] = ['line', 'dashed', 'box', 'dot', 'band', 'tick'];
const MOST_LEVELS_LISTED = 14;
const MOST_NUMBERED_LEVELS = 5;

export function plotLegends(plots: Plot[], look: Look): Legend[] {
  const entries = new Map<string, LegendEntry>();
  const ramps: Legend[] = [];
  for (const layer of plots.flatMap((plot) => plot.layers)) {
    if (layer.type === 'points' && layer.shade) {
      const ramp = shadeRamp(shadeLimits(plots, layer.name));
      if (!ramps.some(({ title }) => title === layer.name))
        ramps.push({ title: layer.name, entries: [], ramp });
    } else if (layer.name) {
      const entry = { name: layer.name, colour: layerColour(layer, look), shape: shapeOf(layer) };
      const known = entries.get(layer.name);
      const better = !known || SHAPE_ORDER.indexOf(entry.shape) < SHAPE_ORDER.indexOf(known.shape);
      if (better) entries.set(layer.name, entry);
    }
  }
  return [...(entries.size > 0 ? [{ entries: [...entries.values()] }] : []), ...ramps];
}

export function layerColour(layer: Layer, look: Look): string {
  return resolveColour(layer.colour ?? (layer.type === 'reference' ? 'muted' : undefined), look);
}

function shapeOf(layer: Layer): LegendEntry['shape'] {
  if (layer.type === 'line') return layer.dashed ? 'dashed' : 'line';
  if (layer.type === 'points') return layer.symbol ?? 'dot';
  const shapes = {
    reference: 'dashed',
    subjects: 'line',
    band: 'band',
    bars: 'box',
    boxes: 'box',
    intervals: 'dot',
  } as const;
  return shapes[layer.type];
}

/** Shaded layers with one name share one ramp, across panels too. */
export function shadeLimits(plots: Plot[], name: string | undefined): [number, number] {
  const ends = plots
    .flatMap((plot) => plot.layers)
    .flatMap((layer) =>
      layer.type === 'points' && layer.shade && layer.name === name
        ? extent(present(layer.shade))
        : [],
    );
  return extent(ends.filter(Number.isFinite));
}

function shadeRamp([low, high]: [number, number]): Legend['ramp'] {
  if (low > high) return undefined;
  const label = (value: number): string => formatNumber(value).replaceAll('-', '−');
  return { colours: RAMPS.shade, low: label(low), high: label(high) };
}

export function shadeColour(value: number, [low, high]: [number, number], look: Look): string {
  if (Number.isNaN(value)) return look.theme.gap;
  // Few distinct colours let the points of a printed figure share their paths.
  return rampColour(RAMPS.shade, Math.round((48 * (value - low)) / (high - low || 1)) / 48);
}

export interface ColouredTrack {
  name: string;
  colours: string[];
  /** Each value as it is read out. */
  texts: string[];
  legend: Legend;
}

/** A track's values with every kind of gap as null, and its distinct values in order. */
export function trackLevels(track: Track): {
  values: Track['values'];
  levels: (string | number)[];
  continuous: boolean;
} {
  const values = track.values.map((value) => (Number.isNaN(value) || value === '' ? null : value));
  const levels = [...new Set(values)].filter((value) => value !== null);
  const isNumeric = levels.every((value) => typeof value === 'number');
  levels.sort((a, b) => (isNumeric ? Number(a) - Number(b) : compareIds(String(a), String(b))));
  const continuous = isNumeric && !track.isGroups && levels.length > MOST_NUMBERED_LEVELS;
  return { values, levels, continuous };
}

/** @param firstCategory where in the palette to start, so that neighbouring tracks differ */
export function colourTrack(track: Track, look: Look, firstCategory = 0): ColouredTrack {
  const { values, levels, continuous } = trackLevels(track);
  const limits = extent(levels.map(Number));
  const entries = new Map(
    levels.map((level, at): [unknown, LegendEntry] => {
      const name = track.isGroups ? groupName(look.groups, Number(level)) : String(level);
      const colour = track.isGroups
        ? groupColour(look.groups, Number(level))
        : categoryColour(firstCategory + at);
      if (!continuous) return [level, { name, colour, shape: 'box' }];
      return [
        level,
        {
          name: formatNumber(Number(level), 4),
          colour: shadeColour(Number(level), limits, look),
          shape: 'box',
        },
      ];
    }),
  );
  const missing: LegendEntry = { name: 'Missing', colour: look.theme.gap, shape: 'box' };
  const listed = continuous ? [] : [...entries.values()];
  if (listed.length > MOST_LEVELS_LISTED && !track.isGroups) {
    const rest = listed.splice(MOST_LEVELS_LISTED - 2).length;
    listed.push({ name: `and ${rest} more`, colour: 'none', shape: 'box' });
  }
  if (values.includes(null)) listed.push(missing);
  const shown = values.map((value) => entries.get(value) ?? missing);
  return {
    name: track.name,
    colours: shown.map((entry) => entry.colour),
    texts: shown.map((entry) => entry.name),
    legend: {
      title: track.name,
      entries: listed,
      ramp: continuous ? shadeRamp(limits) : undefined,
    },
  };
}
