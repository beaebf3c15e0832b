import { histogram } from '../analysis/blocks/distribution-layers';
import type { Layer, Plot } from '../analysis/figures';
import { paragraph, type Block, type Figure, type Section } from '../analysis/sections';
import type { FeatureMatrix } from '../data/dataset';
import { KIND_SENTENCES, kindOfValues, typicalValues } from '../data/prepare/diagnose';
import { gapsByColumn, rowMoments } from '../data/prepare/moments';
import { counted, formatCount, formatNumber, formatPercent, listed } from '../data/text';
import { extent, indices, sum } from '../numeric/vector';
import {
  FEWEST_FOR_OUTLIERS,
  outlierSigns,
  sampleMap,
  summariseSamples,
  View,
  type Summary,
} from './data-overview-samples';

const MOST_BOXES = 60;

function figure(id: string, title: string, caption: string, plot: Omit<Plot, 'type'>): Figure {
  return { type: 'figure', id, title, caption, chart: { type: 'plot', ...plot } };
}

function sampleSpreads(summaries: Summary[], sampleIds: string[], label: string): Figure {
  const shown = indices(summaries.length).filter((sample) => !Number.isNaN(summaries[sample][2]));
  const x = shown.map((sample) => sample + 1);
  const at = (part: number) => shown.map((sample) => summaries[sample][part]);
  const boxed = summaries.length <= MOST_BOXES;
  const layers: Layer[] = boxed
    ? [
        {
          type: 'boxes',
          colour: 'accent',
          boxes: shown.map((position) => ({
            position,
            summary: summaries[position],
            outliers: [],
          })),
        },
      ]
    : [
        {
          type: 'band',
          name: '5th to 95th percentile',
          x,
          low: at(0),
          high: at(4),
          colour: 'muted',
        },
        { type: 'band', name: 'Middle half', x, low: at(1), high: at(3), colour: 'accent' },
        { type: 'line', name: 'Median', x, y: at(2), colour: 'ink' },
      ];
  const caption =
    'The median, middle half and 5th to 95th percentiles of each sample. After normalisation, samples should look alike.';
  const axis = boxed
    ? { label: 'Sample', categories: sampleIds }
    : { label: 'Sample, in the order of the file', integer: true };
  return figure('sample-distributions', 'Values in each sample', caption, {
    x: axis,
    y: { label },
    layers,
  });
}

function mapBlocks(view: View, sampleIds: string[]): Block[] {
  const features = view.variableFeatures();
  const map = sampleMap(features);
  if (!map) return [];
  const [x, y] = map.shares.map((share, axis) => ({
    label: `PC${axis + 1} (${formatPercent(share)} of the variance)`,
  }));
  const caption =
    `Principal components of the ${counted(features.rows, 'most variable feature')}${view.logged ? ', on a log scale' : ''}. ` +
    'Similar samples lie close together. Colour them by batch or centre to see whether those drive the differences.';
  const layers: Layer[] = [
    { type: 'points', x: map.scores[0], y: map.scores[1], ids: sampleIds, colour: 'accent' },
  ];
  return [figure('sample-pca', 'The samples at a glance (PCA)', caption, { x, y, layers })];
}

function outlierBlocks(signs: string[][], sampleIds: string[]): Block[] {
  const rows = signs.flatMap((found, sample) =>
    found.length > 0 ? [[sampleIds[sample], listed(found)]] : [],
  );
  if (rows.length === 0) return [paragraph('No sample stands far apart from the others.')];
  const advice =
    'An outlier can be a failed sample or a rare subtype, so leave one out only if you have a reason.';
  return [
    paragraph(`Found ${counted(rows.length, 'likely outlier')}. ${advice}`, 'warning'),
    {
      type: 'table',
      id: 'likely-outliers',
      title: 'Likely outliers',
      columns: [{ title: 'Sample', format: 'id' }, { title: 'Why' }],
      rows,
    },
  ];
}

function gapSection(gapShares: number[], featureGaps: Int32Array, sampleIds: string[]): Section {
  const samples = sampleIds.length;
  const affected = featureGaps.filter((count) => count > 0).length;
  const mostly = featureGaps.filter((count) => count > samples / 2).length;
  const bySample: Layer = {
    type: 'points',
    x: indices(samples).map((at) => at + 1),
    y: gapShares.map((share) => 100 * share),
    ids: sampleIds,
    colour: 'accent',
  };
  const byFeature = histogram(Float64Array.from(featureGaps, (count) => (100 * count) / samples));
  return {
    id: 'gaps',
    title: 'Gaps',
    blocks: [
      paragraph(
        `There are gaps in ${counted(affected, 'feature')}, and in over half the samples for ${formatCount(mostly)} of them.`,
      ),
      figure(
        'sample-gaps',
        'Gaps in each sample',
        'A sample with far more gaps than the others may have failed.',
        {
          x: { label: 'Sample, in the order of the file', integer: true },
          y: { label: 'Missing (%)', min: 0 },
          layers: [bySample],
        },
      ),
      figure(
        'feature-gaps',
        'Gaps in each feature',
        'Features that are often missing are better left out than filled in.',
        {
          x: { label: 'Samples in which the feature is missing (%)' },
          y: { label: 'Features (%)' },
          layers: [byFeature],
        },
      ),
    ],
  };
}

function sizeSentences({ name, values }: FeatureMatrix, gaps: number, constant: number): string {
  const [low, high] = extent(values.values);
  return [
    `${name} has ${counted(values.rows, 'feature')} and ${counted(values.columns, 'sample')},`,
    `with values from ${formatNumber(low)} to ${formatNumber(high)}.`,
    gaps === 0
      ? 'No value is missing.'
      : `It has ${counted(gaps, 'gap')} (${formatPercent(gaps / values.values.length, 1)}).`,
    ...(constant > 0 && values.columns > 1
      ? [`There is no variation in ${counted(constant, 'feature')}.`]
      : []),
  ].join(' ');
}

export function describeMatrix(matrix: FeatureMatrix): Section[] {
  const { values, sampleIds } = matrix;
  const sorted = typicalValues(values);
  const kind = kindOfValues(values, sorted);
  const view = new View(values, kind);
  const { gaps, spreads } = rowMoments(values);
  const gapShares = Array.from(gapsByColumn(values), (count) => count / values.rows);
  const part = view.someFeatures();
  const summaries = summariseSamples(part);
  const label = view.logged ? 'log2(value + 1)' : 'Value';
  const overview = [
    paragraph(sizeSentences(matrix, sum(gaps), spreads.filter((spread) => spread === 0).length)),
    paragraph(KIND_SENTENCES[kind]),
    ...mapBlocks(view, sampleIds),
    ...(values.columns < FEWEST_FOR_OUTLIERS
      ? []
      : outlierBlocks(outlierSigns(part, summaries, gapShares), sampleIds)),
  ];
  const distributions = [
    figure(
      'value-distribution',
      'All values',
      'How often each value occurs. In a large matrix, evenly spaced features stand for the rest.',
      {
        x: { label },
        y: { label: 'Values (%)' },
        layers: [histogram(sorted.map((value) => view.shown(value)))],
      },
    ),
    sampleSpreads(summaries, sampleIds, label),
  ];
  return [
    { id: 'overview', title: 'Overview', blocks: overview },
    { id: 'distributions', title: 'Distributions', blocks: distributions },
    ...(sum(gaps) > 0 ? [gapSection(gapShares, gaps, sampleIds)] : []),
  ];
}
