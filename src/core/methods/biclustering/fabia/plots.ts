import type { Layer, Plot } from '@core/analysis/figures';
import type { Figure } from '@core/analysis/sections';
import { rowOf } from '@core/numeric/matrix';
import { indices, order } from '@core/numeric/vector';
import type { FabiaResult } from './result';

const PANELS_SHOWN = 12;
const POINTS_IN_CURVE = 150;
const FEATURES_IN_BIPLOT = 30;

/** Sorted values as a curve, with the members at either end drawn over it. */
function rankedPanel(values: Float64Array, members: number[], at: number, axes: string[]): Plot {
  const sorted = order(values, 'down').map((position) => values[position]);
  const rising = members.filter((score) => score > 0).length;
  const falling = members.length - rising;
  const curve = (from: number, count: number) => {
    const points = Math.min(count, POINTS_IN_CURVE);
    const step = points > 1 ? (count - 1) / (points - 1) : 0;
    const ranks = indices(points).map((point) => from + Math.round(point * step));
    return { x: ranks.map((rank) => rank + 1), y: ranks.map((rank) => sorted[rank]) };
  };
  const ends = [curve(0, rising), curve(sorted.length - falling, falling)];
  const marked = { x: ends.flatMap((end) => end.x), y: ends.flatMap((end) => end.y) };
  return {
    type: 'plot',
    title: `Bicluster ${at + 1}`,
    x: { label: axes[0], integer: true },
    y: { label: axes[1] },
    layers: [
      { type: 'reference', axis: 'y', at: 0 },
      { type: 'line', name: 'All', colour: 'muted', ...curve(0, sorted.length) },
      { type: 'points', name: 'Members', colour: 'accent', ...marked },
    ],
  };
}

export function loadingAndScoreFigures({ fit }: FabiaResult): Figure[] {
  const shown = fit.biclusters.slice(0, PANELS_SHOWN);
  const scope = shown.length < fit.k ? ` The ${shown.length} strongest biclusters are shown.` : '';
  const scorePanels = shown.map(({ samples }, at) => {
    const members = samples.map(({ score }) => score);
    return rankedPanel(rowOf(fit.details.scores, at), members, at, ['Sample rank', 'Score']);
  });
  const loadingPanels = shown.map(({ features }, at) => {
    const members = features.map(({ score }) => score);
    return rankedPanel(rowOf(fit.details.loadings, at), members, at, ['Feature rank', 'Loading']);
  });
  return [
    {
      type: 'figure',
      id: 'sample-scores',
      title: 'Sample scores',
      caption: `How strongly each sample shows each bicluster's pattern. A smooth slope marks a gradient. A step suggests a group, but markers are picked to make one: go by the verdict.${scope}`,
      chart: { type: 'panels', panels: scorePanels },
    },
    {
      type: 'figure',
      id: 'feature-loadings',
      title: 'Feature loadings',
      caption: `How far each feature rises (positive) or falls (negative) in each bicluster's samples, in standard deviations per unit of the factor.${scope}`,
      chart: { type: 'panels', panels: loadingPanels },
    },
  ];
}

/** Needs two biclusters. */
export function biplot({ input, fit }: FabiaResult): Figure {
  const { featureIds, sampleIds, symbols } = input.matrix;
  const { scores, loadings } = fit.details;
  const [across, up] = [rowOf(loadings, 0), rowOf(loadings, 1)];
  const lengths = across.map((loading, at) => Math.hypot(loading, up[at]));
  const longest = order(lengths, 'down').slice(0, FEATURES_IN_BIPLOT);
  const highest = scores.values.subarray(0, 2 * scores.columns).reduce((a, b) => Math.max(a, b));
  const stretch = highest / lengths[longest[0]];
  const layers: Layer[] = [
    { type: 'reference', axis: 'x', at: fit.model.readings[0].cutoff },
    { type: 'reference', axis: 'y', at: fit.model.readings[1].cutoff },
    {
      type: 'points',
      name: 'Samples',
      colour: { category: 0 },
      x: rowOf(scores, 0).slice(),
      y: rowOf(scores, 1).slice(),
      ids: sampleIds,
    },
    {
      type: 'points',
      name: 'Features',
      colour: { category: 1 },
      x: longest.map((at) => stretch * across[at]),
      y: longest.map((at) => stretch * up[at]),
      labels: longest.map((at) => symbols?.[at] || featureIds[at]),
    },
  ];
  return {
    type: 'figure',
    id: 'biplot',
    title: 'Samples and features together',
    caption: `Sample scores on the two strongest biclusters, with the loadings of the ${longest.length} features that weigh most, stretched to fit. A feature is high in the samples that lie in its direction. Samples beyond a line are members.`,
    chart: { type: 'plot', x: { label: 'Bicluster 1' }, y: { label: 'Bicluster 2' }, layers },
  };
}
