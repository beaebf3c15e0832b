import type { Heatmap, Layer as Drawn, Plot } from '@core/analysis/figures';
import { membersOf, type Groups } from '@core/analysis/results';
import type { Figure } from '@core/analysis/sections';
import { formatNumber } from '@core/data/text';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { dot, extent, indices, mean, order, sum } from '@core/numeric/vector';
import { curveOf, timesOf, type Feature, type Input } from './input';
import { featuresIn, nonZero, type Layer } from './layers';
import { layersOf, type Result } from './wording';

const MOST_CURVES = 6;
const MOST_IN_GRID = { layers: 6, features: 4 };
const MOST_WINDOW_ROWS = 30;

/** Strongest first. */
export function rankedFeatures(layer: Layer, input: Input): Feature[] {
  const features = featuresIn(layer, input).map((at) => input.features[at]);
  const squares = features
    .map((feature) => curveOf(layer.loadings, feature))
    .map((curve) => dot(curve, curve));
  return order(squares, 'down').map((at) => features[at]);
}

export function curveFigure(layer: Layer, number: number, input: Input): Figure {
  const features = rankedFeatures(layer, input);
  const lines = features.slice(0, MOST_CURVES).map((feature, category): Drawn => ({
    type: 'line',
    x: timesOf(input.grid, feature),
    y: Array.from(curveOf(layer.loadings, feature)),
    name: feature.name,
    colour: { category },
  }));
  return {
    type: 'figure',
    id: `curves-${number}`,
    title: `Loading curves of layer ${number}`,
    caption:
      'A subject with a positive score follows these curves, and one with a negative score their mirror image. Outside its time windows a curve is zero.' +
      (features.length > lines.length
        ? ` The ${lines.length} strongest of ${features.length} features are drawn.`
        : ''),
    chart: {
      type: 'plot',
      x: { label: input.visits.timeLabel },
      y: { label: 'Loading' },
      layers: [{ type: 'reference', axis: 'y', at: 0 }, ...lines],
    },
  };
}

export function windowFigure(result: Result): Figure {
  const { input } = result;
  const byLayer = layersOf(result).map((layer, at) =>
    rankedFeatures(layer, input)
      .slice(0, MOST_WINDOW_ROWS)
      .map((feature) => {
        return {
          feature,
          curve: curveOf(layer.loadings, feature),
          label: `${feature.name} (layer ${at + 1})`,
        };
      }),
  );
  const rows = byLayer.flat();
  return {
    type: 'figure',
    id: 'windows',
    title: 'When each feature takes part',
    caption: `The loadings of each layer’s features (at most the ${MOST_WINDOW_ROWS} strongest) at every time point. Coloured stretches are the time windows.`,
    chart: {
      type: 'heatmap',
      values: matrixOf(rows.length, input.grid.times.length, (row, point) => {
        return rows[row].curve[rows[row].feature.points.indexOf(point)] ?? NaN;
      }),
      rowLabels: rows.map(({ label }) => label),
      columnLabels: input.grid.times.map((time) => formatNumber(time)),
      rowTitle: 'Features',
      columnTitle: input.visits.timeLabel,
      scale: { label: 'Loading', kind: 'diverging' },
      rowBreaks: indices(byLayer.length - 1).map((at) => byLayer.slice(0, at + 1).flat().length),
    },
  };
}

/** The observed and fitted means of some subjects in one feature. */
function meansOf(result: Result, subjects: number[], feature: Feature) {
  const { input } = result;
  const layers = layersOf(result);
  const amounts = layers.map(({ scale, scores }) => scale * mean(subjects.map((at) => scores[at])));
  return timesOf(input.grid, feature).map((time, at) => {
    const row = feature.firstRow + at;
    const cells = rowOf(input.values, row);
    const seen = subjects.map((subject) => cells[subject]).filter((value) => !Number.isNaN(value));
    const fitted = sum(layers.map(({ loadings }, layer) => amounts[layer] * loadings[row]));
    return { time, fitted, observed: seen.length > 0 ? mean(seen) : null };
  });
}

/** One panel for each pair of a set of subjects and a layer. */
export function meanPanels(result: Result, sets: { name: string; subjects: number[] }[]): Plot[] {
  const { input, options } = result;
  const cells = sets.flatMap(({ name, subjects }) =>
    layersOf(result)
      .slice(0, MOST_IN_GRID.layers)
      .map((layer, at) => ({
        title: `${name}, layer ${at + 1}`,
        series: rankedFeatures(layer, input)
          .slice(0, MOST_IN_GRID.features)
          .map((feature) => meansOf(result, subjects, feature)),
      })),
  );
  const [min, max] = extent(
    cells
      .flatMap(({ series }) => series.flat())
      .flatMap(({ fitted, observed }) => [fitted, observed ?? 0]),
  );
  return cells.map(({ title, series }) => ({
    type: 'plot',
    title,
    x: { label: input.visits.timeLabel },
    y: { label: options.standardise === 'no' ? 'Value' : 'Standardised value', min, max },
    layers: series.flatMap((means, category): Drawn[] => {
      const seen = means.filter(({ observed }) => observed !== null);
      const colour = { category };
      return [
        {
          type: 'points',
          x: seen.map(({ time }) => time),
          y: seen.map(({ observed }) => observed ?? 0),
          colour,
        },
        {
          type: 'line',
          x: means.map(({ time }) => time),
          y: means.map(({ fitted }) => fitted),
          colour,
        },
      ];
    }),
  }));
}

export function panelNote({ fit }: Result): string {
  const more =
    fit.k > MOST_IN_GRID.layers ? ` The first ${MOST_IN_GRID.layers} layers are drawn.` : '';
  return `Each colour is one of the layer’s strongest features (at most ${MOST_IN_GRID.features}), as in its figure of loading curves.${more}`;
}

export function gridFigure(result: Result, groups: Groups): Figure {
  const sets = indices(groups.probabilities.columns)
    .map((group) => ({ name: result.groupName(group + 1), subjects: membersOf(groups, group + 1) }))
    .filter(({ subjects }) => subjects.length > 0);
  return {
    type: 'figure',
    id: 'groups-by-layers',
    title: 'Each group of subjects in each layer’s features',
    caption: `Points are the group’s observed means, and curves its means as fitted by all layers. ${panelNote(result)}`,
    chart: { type: 'panels', panels: meanPanels(result, sets) },
  };
}

/** The data inside a layer's windows, with subjects in the order of their scores, members first. */
export function layerHeatmap({ fit, input }: Result, number: number): Heatmap {
  const layer = fit.details.layers[number - 1];
  const { scores } = layer;
  const members = nonZero(scores).sort((a, b) => scores[b] - scores[a]);
  const subjects = [...new Set([...members, ...indices(scores.length)])];
  const rows = rankedFeatures(layer, input).flatMap((feature) => {
    const times = timesOf(input.grid, feature);
    return nonZero(curveOf(layer.loadings, feature)).map((at) => {
      return {
        cells: rowOf(input.values, feature.firstRow + at),
        label: `${feature.name} at ${formatNumber(times[at])}`,
      };
    });
  });
  return {
    type: 'heatmap',
    values: matrixOf(rows.length, subjects.length, (row, at) => rows[row].cells[subjects[at]]),
    rowLabels: rows.map(({ label }) => label),
    columnLabels: subjects.map((subject) => input.visits.ids[subject]),
    rowTitle: 'Features in their time windows',
    columnTitle: 'Subjects',
    idsOn: 'columns',
    scale: { label: 'Value as analysed', kind: 'diverging' },
    tracks: [
      {
        name: 'Group',
        values: subjects.map((subject) => fit.groups.labels[subject]),
        isGroups: true,
      },
    ],
    columnBreaks: members.length < subjects.length ? [members.length] : [],
  };
}
