import type { Groups } from '@core/analysis/results';
import { DEFAULT_SEED } from '@core/analysis/run';
import { paragraph, type Figure, type ResultTable, type Section } from '@core/analysis/sections';
import { excludedRowBlocks } from '@core/families/trajectories/figures';
import { cohortSection } from '@core/families/trajectories/tables';
import { formatNumber } from '@core/data/text';
import { Random } from '@core/numeric/random';
import { sum } from '@core/numeric/vector';
import { associations, BOOTSTRAP_RESAMPLES, eigengeneOf } from './groups';
import { curveOf, timesOf } from './input';
import {
  curveFigure,
  gridFigure,
  meanPanels,
  panelNote,
  rankedFeatures,
  windowFigure,
} from './layer-figures';
import { featuresIn, nonZero } from './layers';
import { layersOf, type Result } from './wording';

/** The runs of times at which a curve is not zero. */
export function describeWindows(curve: Float64Array, times: number[]): string {
  const active = nonZero(curve);
  const starts = active.filter((at) => !curve[at - 1]);
  const ends = active.filter((at) => !curve[at + 1]);
  const spans = starts.map((start, run) => [...new Set([start, ends[run]])]);
  return spans.map((span) => span.map((at) => formatNumber(times[at], 4)).join(' to ')).join('; ');
}

function layerTable(result: Result): ResultTable {
  const counts = ['Layer', 'Subjects, positive', 'Subjects, negative', 'Features'];
  const penalties = ['subjects', 'features', 'times'].map((things) => `Penalty on ${things}`);
  return {
    type: 'table',
    id: 'layers',
    title: 'The layers',
    columns: [
      ...counts.map((title) => ({ title, format: 'integer' as const })),
      { title: 'Variation explained', format: 'percent', decimals: 1 },
      ...[...penalties, 'Smoothing'].map((title) => ({ title, format: 'number' as const })),
    ],
    rows: layersOf(result).map((layer, at) => {
      const { subjects, features, times, smoothing } = layer.penalties;
      const signed = [1, -1].map((sign) => layer.scores.filter((score) => sign * score > 0).length);
      return [
        at + 1,
        ...signed,
        featuresIn(layer, result.input).length,
        layer.explained,
        subjects,
        features,
        times,
        smoothing,
      ];
    }),
    footnotes: [
      'Variation is the sum of squares of the observed values, as standardised. Penalties are shares of the one that would empty the layer; for times and smoothing, the median over its features.',
    ],
  };
}

function explainedFigure({ fit }: Result): Figure {
  const { layers } = fit.details;
  const x = layers.map((_, at) => at + 1);
  const cumulative = x.map(
    (count) => 100 * sum(layers.slice(0, count).map(({ explained }) => explained)),
  );
  const panel = (label: string, y: number[]) => ({
    type: 'plot' as const,
    x: { label: 'Number of layers', integer: true },
    y: { label },
    layers: [
      { type: 'line' as const, x, y, markers: true },
      { type: 'reference' as const, axis: 'x' as const, at: fit.k },
    ],
  });
  return {
    type: 'figure',
    id: 'choice-of-layers',
    title: 'Choosing the number of layers',
    caption:
      'The variation explained and the BIC (lower is better) as layers are added. The line marks the number shown.',
    chart: {
      type: 'panels',
      panels: [
        panel('Variation explained (%)', cumulative),
        panel(
          'BIC',
          layers.map(({ bic }) => bic),
        ),
      ],
    },
  };
}

function windowTable(result: Result): ResultTable {
  const { input } = result;
  return {
    type: 'table',
    id: 'time-windows',
    title: 'Features and their time windows',
    columns: [
      { title: 'Layer', format: 'integer' },
      { title: 'Feature' },
      { title: `Windows (${input.visits.timeLabel})` },
    ],
    rows: layersOf(result).flatMap((layer, at) =>
      rankedFeatures(layer, input).map((feature) => [
        at + 1,
        feature.name,
        describeWindows(curveOf(layer.loadings, feature), timesOf(input.grid, feature)),
      ]),
    ),
    footnotes: [
      'A window holds the times at which the pattern stands out from the noise. Its faint ends, and times with few visits, tend to be cut off.',
    ],
  };
}

function associationTable(result: Result, groups: Groups): ResultTable {
  const eigengenes = layersOf(result).map((layer) => eigengeneOf(result.input, layer));
  return {
    type: 'table',
    id: 'distance-correlations',
    title: 'How closely each group goes with each layer’s features',
    columns: [{ title: 'Group' }, ...eigengenes.map((_, at) => ({ title: `Layer ${at + 1}` }))],
    rows: associations(groups, eigengenes, new Random(DEFAULT_SEED, 'bootstrap')).map(
      (row, group) => [
        result.groupName(group + 1),
        ...row.map(({ value, deviation }) => `${value.toFixed(2)} (${deviation.toFixed(2)})`),
      ],
    ),
    footnotes: [
      `Distance correlation, from 0 to 1, of membership with the first principal component of the layer’s features (SD over ${BOOTSTRAP_RESAMPLES} bootstrap resamples). ` +
        'The groups were made from the same features, so this describes them and tests nothing.',
    ],
  };
}

export function sections(result: Result): Section[] {
  const { fit, input, data, groupName } = result;
  const { groups } = fit;
  const excluded = {
    id: 'excluded-rows',
    title: 'Rows left out',
    blocks: excludedRowBlocks(input.visits),
  };
  if (fit.k === 0 || !groups) return [excluded];
  const note =
    'A layer is a set of subjects in whom a set of features follows the same curves, more or less strongly. ' +
    'A lasting difference between subjects, or a trend common to all, also makes a layer.';
  const curves = layersOf(result).map((layer, at) => curveFigure(layer, at + 1, input));
  return [
    {
      id: 'layers',
      title: 'Layers',
      blocks: [paragraph(note), layerTable(result), ...curves, explainedFigure(result)],
    },
    {
      id: 'time-windows',
      title: 'Time windows',
      blocks: [windowFigure(result), windowTable(result)],
    },
    {
      id: 'groups-by-layers',
      title: 'Groups and layers',
      blocks: [gridFigure(result, groups), associationTable(result, groups)],
    },
    cohortSection({ visits: input.visits, groups, groupName }, data),
    excluded,
  ];
}

export function describeSubject(result: Result, id: string): Section {
  const section = { id: 'subject', title: 'One subject' };
  const subject = result.input.visits.ids.indexOf(id);
  if (subject < 0 || result.fit.k === 0)
    return { ...section, blocks: [paragraph('No layer describes this subject.')] };
  const figure: Figure = {
    type: 'figure',
    id: 'subject-curves',
    title: 'This subject in each layer’s features',
    caption: `Points are the subject’s values, and curves the fit of all layers. ${panelNote(result)}`,
    chart: {
      type: 'panels',
      panels: meanPanels(result, [{ name: 'This subject', subjects: [subject] }]),
    },
  };
  return { ...section, blocks: [figure] };
}
