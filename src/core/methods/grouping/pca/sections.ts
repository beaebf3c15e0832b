import { loadingsSection, type LinearModel } from '@core/families/grouping/loadings';
import { mapFigures } from '@core/families/grouping/maps';
import type { MapFit } from '@core/analysis/results';
import type { Block, Section } from '@core/analysis/sections';
import type { FeatureMatrix } from '@core/data/dataset';
import { formatPercent } from '@core/data/text';
import { sum } from '@core/numeric/vector';

export interface Details {
  /** Of the leading components, which may be more than those kept. */
  variances: number[];
  totalVariance: number;
  /** The most that a component of unrelated features would have. */
  chance: number;
}

function varianceBlocks({ variances, totalVariance, chance }: Details): Block[] {
  const shares = variances.map((variance) => variance / totalVariance);
  return [
    {
      type: 'figure',
      id: 'scree',
      title: 'Variance along each component',
      caption:
        'The line marks the most that a component would hold if the features were unrelated (parallel analysis).',
      chart: {
        type: 'plot',
        x: { label: 'Component', integer: true },
        y: { label: 'Share of variance (%)', min: 0 },
        layers: [
          {
            type: 'bars',
            positions: shares.map((_, at) => at + 1),
            values: shares.map((share) => 100 * share),
          },
          { type: 'reference', axis: 'y', at: (100 * chance) / totalVariance },
        ],
      },
    },
    {
      type: 'table',
      id: 'component-variances',
      title: 'Variance along each component',
      columns: [
        { title: 'Component' },
        { title: 'Standard deviation', format: 'number' },
        { title: 'Share of variance', format: 'percent', decimals: 1 },
        { title: 'Running total', format: 'percent', decimals: 1 },
      ],
      rows: shares.map((share, at) => [
        `PC${at + 1}`,
        Math.sqrt(variances[at]),
        share,
        sum(shares.slice(0, at + 1)),
      ]),
    },
  ];
}

export function sections(
  matrix: FeatureMatrix,
  { map, model, details }: MapFit<LinearModel, Details>,
): Section[] {
  const { axes } = model.projection;
  if (!map || !axes) return [];
  const share = (at: number) => formatPercent(details.variances[at] / details.totalVariance, 1);
  const labels = map.axes.map((name, at) => `${name} (${share(at)} of variance)`);
  const reading =
    'Samples that lie far apart here differ at least as much in the data; samples that lie close may differ along other components.';
  return [
    { id: 'map', title: 'Map', blocks: mapFigures(map, reading, labels) },
    { id: 'variance', title: 'Variance', blocks: varianceBlocks(details) },
    loadingsSection(
      matrix,
      axes,
      map.axes,
      'A loading is the weight of a feature in the component.',
    ),
  ];
}
