import type { Chart, Heatmap, Layer, Plot } from '../analysis/figures';
import type { Cell } from '../analysis/sections';
import type { GroupStyle } from './document';
import { shownRow } from './view/heatmap-cells';
import { groupName } from './view/palette';
import { isHorizontal } from './view/plot-geometry';
import { panelLetter, plotsOf } from './view/wording';

type Entry = Record<string, Cell | undefined>;

const COLUMNS = [
  'panel',
  'layer',
  'series',
  'id',
  'label',
  'x',
  'y',
  'low',
  'high',
  'lower quartile',
  'upper quartile',
  'shade',
  'count',
];

/** The numbers behind a figure, with a header row: enough to draw it again elsewhere. */
export function figureData(chart: Chart, groups: GroupStyle): Cell[][] {
  if (chart.type === 'heatmap') return heatmapData(chart, groups);
  if (chart.type === 'flow') {
    const end = (node: number): Cell[] => [
      chart.stages[chart.nodes[node].stage],
      chart.nodes[node].label,
    ];
    const links = chart.links.map((link) => [...end(link.from), ...end(link.to), link.count]);
    return [['from stage', 'from', 'to stage', 'to', 'count'], ...links];
  }
  if (chart.type === 'diagram') {
    const edges = chart.edges.map((edge) => [
      chart.nodes[edge.from].label,
      chart.nodes[edge.to].label,
      edge.label ?? null,
    ]);
    return [['from', 'to', 'label'], ...edges];
  }
  return plotData(plotsOf(chart));
}

function heatmapData(heatmap: Heatmap, groups: GroupStyle): Cell[][] {
  const tracks = (heatmap.tracks ?? []).map(({ name, values, isGroups }) => [
    name,
    ...values.map((value) =>
      isGroups && value !== null ? groupName(groups, Number(value)) : value,
    ),
  ]);
  const rows = heatmap.rowLabels.map((label, row) => [label, ...shownRow(heatmap, row)]);
  return [[heatmap.rowTitle, ...heatmap.columnLabels], ...tracks, ...rows];
}

function plotData(plots: Plot[]): Cell[][] {
  const entries = plots.flatMap((plot, at) => {
    const panel =
      plots.length > 1 ? plot.title || panelLetter(at, plots.length) || at + 1 : undefined;
    const named = (axis: 'x' | 'y', value: Cell | undefined): Cell | undefined =>
      typeof value === 'number' ? (plot[axis].categories?.[Math.round(value)] ?? value) : value;
    const layers = plot.layers.flatMap((layer) => {
      const series =
        layer.name ??
        (typeof layer.colour === 'object'
          ? Object.entries(layer.colour).flat().join(' ')
          : undefined);
      return layerEntries(layer, plot).map((entry): Entry => ({
        layer: layer.type,
        series,
        ...entry,
      }));
    });
    return [...layers, ...countEntries(plot)].map((entry): Entry => ({
      ...entry,
      panel,
      x: named('x', entry.x),
      y: named('y', entry.y),
    }));
  });
  const columns = COLUMNS.filter((column) => entries.some((entry) => entry[column] !== undefined));
  const header = columns.map((column) => {
    if (column !== 'x' && column !== 'y') return column;
    const [label, ...others] = new Set(plots.map((plot) => plot[column].label));
    return label && others.length === 0 ? `${column}: ${label}` : column;
  });
  return [header, ...entries.map((entry) => columns.map((column) => entry[column] ?? null))];
}

function countEntries({ counts }: Plot): Entry[] {
  return (counts?.rows ?? []).flatMap((row) =>
    row.values.map((count, at) => ({
      layer: counts?.title,
      series: row.name,
      x: counts?.at[at],
      count,
    })),
  );
}

function layerEntries(layer: Layer, plot: Plot): Entry[] {
  const oriented = (position: number, value: number): Entry =>
    isHorizontal(plot) ? { x: value, y: position } : { x: position, y: value };
  switch (layer.type) {
    case 'line':
      return Array.from(layer.x, (x, at) => ({ x, y: layer.y[at] }));
    case 'band':
      return Array.from(layer.x, (x, at) => ({ x, low: layer.low[at], high: layer.high[at] }));
    case 'points':
      return Array.from(layer.x, (x, at) => ({
        x,
        y: layer.y[at],
        id: layer.ids?.[at],
        label: layer.labels?.[at],
        shade: layer.shade?.[at],
      }));
    case 'bars':
      return Array.from(layer.values, (value, at) => oriented(layer.positions[at], value));
    case 'intervals':
      return Array.from(layer.values, (value, at) => ({
        ...oriented(layer.positions[at], value),
        low: layer.low[at],
        high: layer.high[at],
      }));
    case 'boxes':
      return layer.boxes.flatMap(
        ({ position, summary: [low, lower, median, upper, high], outliers }) => [
          {
            ...oriented(position, median),
            low,
            high,
            'lower quartile': lower,
            'upper quartile': upper,
          },
          ...outliers.map((value) => ({ layer: 'outlier', ...oriented(position, value) })),
        ],
      );
    case 'subjects':
      return layer.lines.flatMap(({ id, x, y }) =>
        Array.from(x, (time, at) => ({ id, x: time, y: y[at] })),
      );
    case 'reference':
      return [{ [layer.axis]: layer.at }];
  }
}
