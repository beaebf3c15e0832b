import type { Chart, Layer, Plot, Track } from '../../analysis/figures';
import { indices } from '../../numeric/vector';
import type { Annotations } from '../document';
import { trackLevels } from './legend';
import type { LayerOf } from './series';
import { plotsOf } from './wording';

type Points = LayerOf<'points'>;

/** A clinical column's values for the given samples, in their order. */
export function annotationTrack(annotations: Annotations, name: string, ids: string[]): Track {
  const rows = new Map(annotations.ids.map((id, row) => [id, row]));
  const values = annotations.columns.find((column) => column.name === name)?.values ?? [];
  return { name, values: ids.map((id) => values[rows.get(id) ?? -1] ?? null) };
}

/** The samples that a figure shows as points. */
export function pointIdsOf(plots: Plot[]): string[] {
  const layers = plots.flatMap((plot) => plot.layers);
  return [...new Set(layers.flatMap((layer) => (layer.type === 'points' && layer.ids) || []))];
}

/** A heatmap with the columns as further tracks, or a plot with its samples coloured by the first. */
export function annotated(chart: Chart, annotations: Annotations): Chart {
  const names = annotations.columns.map((column) => column.name);
  if (names.length === 0) return chart;
  if (chart.type === 'heatmap') {
    const own = chart.tracks ?? [];
    const added = names
      .filter((name) => own.every((track) => track.name !== name))
      .map((name) => annotationTrack(annotations, name, chart.columnLabels));
    return { ...chart, tracks: [...own, ...added] };
  }
  const ids = pointIdsOf(plotsOf(chart));
  const recolour = recolouring(ids, annotationTrack(annotations, names[0], ids));
  const recoloured = (plot: Plot): Plot => ({
    ...plot,
    layers: plot.layers.flatMap((layer) =>
      layer.type === 'points' && layer.ids ? recolour(layer) : layer,
    ),
  });
  if (chart.type === 'panels') return { ...chart, panels: chart.panels.map(recoloured) };
  return chart.type === 'plot' ? recoloured(chart) : chart;
}

/** Splits a layer into one per level, in the colours that the levels have on screen. */
function recolouring(ids: string[], track: Track): (layer: Points) => Layer[] {
  const { values, levels, continuous } = trackLevels(track);
  const valueById = new Map(ids.map((id, at) => [id, values[at]]));
  return (layer) => {
    const own = (layer.ids ?? []).map((id) => valueById.get(id) ?? null);
    const part = (keep: (value: Track['values'][number]) => boolean): Points => {
      const kept = indices(own.length).filter((at) => keep(own[at]));
      return {
        type: 'points',
        symbol: layer.symbol,
        x: kept.map((at) => layer.x[at]),
        y: kept.map((at) => layer.y[at]),
        ids: kept.map((at) => layer.ids?.[at] ?? ''),
        shade: continuous && !keep(null) ? kept.map((at) => Number(own[at])) : undefined,
      };
    };
    const present: Points[] = continuous
      ? [{ ...part((value) => value !== null), name: track.name }]
      : levels.map((level, category) => ({
          ...part((value) => value === level),
          name: `${track.name}: ${level}`,
          colour: { category },
        }));
    if (!values.includes(null)) return present;
    const name = `${track.name}: missing`;
    return [...present, { ...part((value) => value === null), name, colour: { group: 0 } }];
  };
}
