import { SILHOUETTE_PAPER } from '@core/families/grouping/criteria';
import { readPairwise } from '@core/families/grouping/dissimilarities';
import { requireRoomForGroups, type Clustered } from '@core/families/grouping/search';
import {
  clusteringFinding,
  clusteringParagraph,
  clusteringSections,
  featuresIfAny,
} from '@core/families/grouping/sections';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import type { Block } from '@core/analysis/sections';
import { counted } from '@core/data/text';
import { fit, options, type Cutting, type Options } from './fit';

const MOST_SAMPLES = 6000;
const UNCUT_EDGES_SHOWN = 20;

function edgeBlocks({ fit, input }: Clustered<Options, null, null, Cutting>): Block[] {
  const { edges, cuts } = fit.details.own;
  const shown = edges.slice(0, cuts + UNCUT_EDGES_SHOWN);
  const { sampleIds } = input.matrix;
  return [
    {
      type: 'figure',
      id: 'edge-lengths',
      title: 'The longest edges of the spanning tree',
      caption:
        'The tree joins all samples by the shortest possible edges. Those left of the line were cut; a sharp drop at the line means that the groups lie well apart.',
      chart: {
        type: 'plot',
        x: { label: 'Edge, longest first', integer: true },
        y: { label: 'Length' },
        layers: [
          {
            type: 'line',
            x: shown.map((_, at) => at + 1),
            y: shown.map(({ length }) => length),
            markers: true,
          },
          { type: 'reference', axis: 'x', at: cuts + 0.5 },
        ],
      },
    },
    {
      type: 'table',
      id: 'longest-edges',
      title: 'The samples at the ends of the longest edges',
      columns: [
        { title: 'One sample', format: 'id' },
        { title: 'The other', format: 'id' },
        { title: 'Length', format: 'number' },
        { title: 'Cut' },
      ],
      rows: shown.map(({ parent, child, length }, at) => [
        sampleIds[parent],
        sampleIds[child],
        length,
        at < cuts ? 'Yes' : 'No',
      ]),
    },
  ];
}

export default defineMethod({
  id: 'divisive',
  family: 'grouping',
  title: 'Divisive spanning tree',
  question: 'Where are the widest gaps between my samples, and which samples stand alone?',
  whenToUse:
    'To isolate outliers, or to find groups of any shape with empty space between them. A few samples between two groups will join them.',
  rank: 56,
  pattern: ['999999999', '000000000', '777707777', '000000000', '550505055', '550505055'],
  references: [
    'Gower JC, Ross GJS (1969). Minimum spanning trees and single linkage cluster analysis. Applied Statistics 18:54–64.',
    SILHOUETTE_PAPER,
  ],
  departures: [
    'Many features are first reduced to the principal components that stand above the noise, which would otherwise fill the gaps.',
  ],
  shapes: ['matrix'],
  options,
  read: (data, { k, content }) =>
    requireRoomForGroups(readPairwise(data, content, MOST_SAMPLES), k),
  fit,
  checks: { kind: 'gaussian-null' },
  finding: (result) => clusteringFinding(result),
  sections: (result) =>
    clusteringSections(
      result,
      { title: 'The gaps', blocks: edgeBlocks(result) },
      featuresIfAny(result),
    ),
  methodsParagraph(result) {
    const { smallestGroup } = result.options;
    const outliers =
      smallestGroup > 1
        ? ` Pieces of fewer than ${smallestGroup} samples were left unassigned.`
        : '';
    return clusteringParagraph(
      result,
      `Samples were divided by cutting the ${counted(result.fit.details.own.cuts, 'longest edge')} of their minimum spanning tree, as in single linkage.${outliers}`,
    );
  },
  simulate: simulateGroups,
});
