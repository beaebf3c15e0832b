import type { Layer, Plot } from '../../analysis/figures';

/** Where a bar, box or interval sits along the axis of positions, in that axis's units. */
export interface Slot {
  offset: number;
  width: number;
  /** For bars, where each starts: zero unless they are stacked. */
  bases: number[];
  /** It lies over other layers' bars, so it should be translucent. */
  overlaid: boolean;
}

/** Bars, boxes and intervals then run along x. */
export function isHorizontal(plot: Plot): boolean {
  return plot.y.categories !== undefined && plot.x.categories === undefined;
}

function positionsOf(layer: Layer): number[] {
  if (layer.type === 'boxes') return layer.boxes.map((box) => box.position);
  return layer.type === 'bars' || layer.type === 'intervals' ? Array.from(layer.positions) : [];
}

const isStacked = (layer: Layer): boolean => layer.type === 'bars' && layer.stacked === true;
const MOST_DODGED_BARS = 12;

/** Layers of one type that share positions stand side by side, unless they are stacked. */
export function slotOf(plot: Plot, layer: Layer): Slot {
  const peers = plot.layers.filter((other) => other.type === layer.type);
  const distinct = [...new Set(peers.flatMap(positionsOf))].sort((a, b) => a - b);
  const gaps = distinct.slice(1).map((position, at) => position - distinct[at]);
  const axis = isHorizontal(plot) ? plot.y : plot.x;
  const isHistogram = layer.type === 'bars' && !axis.categories && !axis.integer;
  const gap = gaps.reduce((least, next) => Math.min(least, next), axis.categories ? 1 : Infinity);
  const room = (Number.isFinite(gap) ? gap : 1) * (isHistogram ? 0.96 : 0.74);

  const apart = peers.filter((other) => !isStacked(other));
  const taken = apart.flatMap((other) => [...new Set(positionsOf(other))]);
  const collides = !isStacked(layer) && new Set(taken).size < taken.length;
  const overlaid = collides && isHistogram && distinct.length > MOST_DODGED_BARS;
  const bases = basesOf(layer, peers);
  if (!collides || overlaid) return { offset: 0, width: room, bases, overlaid };
  const spread = layer.type === 'intervals' && !axis.categories ? room / 3 : room;
  const width = spread / apart.length;
  return { offset: (apart.indexOf(layer) + 0.5) * width - spread / 2, width, bases, overlaid };
}

function basesOf(layer: Layer, peers: Layer[]): number[] {
  if (layer.type !== 'bars') return [];
  const totals = new Map<string, number>();
  const key = (position: number, value: number): string => `${position} ${value < 0}`;
  for (const below of layer.stacked ? peers.slice(0, peers.indexOf(layer)) : []) {
    if (below.type !== 'bars' || !below.stacked) continue;
    below.values.forEach((value, at) => {
      const stack = key(below.positions[at], value);
      totals.set(stack, (totals.get(stack) ?? 0) + (value || 0));
    });
  }
  return Array.from(layer.values, (value, at) => totals.get(key(layer.positions[at], value)) ?? 0);
}

export type Extents = Record<'x' | 'y', ArrayLike<number>[]>;

/** Every coordinate that the axes must hold. */
export function extentsOf(plot: Plot): Extents {
  const each = plot.layers.map((layer) => layerExtents(plot, layer));
  return {
    x: [plot.counts?.at ?? [], ...each.flatMap((extents) => extents.x)],
    y: each.flatMap((extents) => extents.y),
  };
}

function layerExtents(plot: Plot, layer: Layer): Extents {
  const oriented = (values: ArrayLike<number>[]): Extents => {
    const { offset, width } = slotOf(plot, layer);
    const reach = layer.type === 'intervals' ? 0 : width / 2;
    const positions = positionsOf(layer).flatMap((at) => [
      at + offset - reach,
      at + offset + reach,
    ]);
    return isHorizontal(plot) ? { x: values, y: [positions] } : { x: [positions], y: values };
  };
  switch (layer.type) {
    case 'line':
    case 'points':
      return { x: [layer.x], y: [layer.y] };
    case 'band':
      return { x: [layer.x], y: [layer.low, layer.high] };
    case 'subjects':
      return { x: layer.lines.map((line) => line.x), y: layer.lines.map((line) => line.y) };
    case 'reference':
      return { x: [], y: [], [layer.axis]: [[layer.at]] };
    case 'boxes':
      return oriented(layer.boxes.flatMap((box) => [box.summary, box.outliers]));
    case 'intervals':
      return oriented([layer.values, layer.low, layer.high]);
    case 'bars':
      return oriented([[0], slotOf(plot, layer).bases.map((base, at) => base + layer.values[at])]);
  }
}
