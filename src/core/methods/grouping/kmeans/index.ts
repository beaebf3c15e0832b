import { SILHOUETTE_PAPER } from '@core/families/grouping/criteria';
import {
  numberedGroups,
  requireRoomForGroups,
  type Clustered,
} from '@core/families/grouping/search';
import {
  clusteringFinding,
  clusteringParagraph,
  clusteringSections,
} from '@core/families/grouping/sections';
import { withFewerStarts } from '@core/families/grouping/guesses';
import { readSamples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { projectSamples } from '@core/families/matrices/space';
import { defineMethod } from '@core/analysis/method';
import type { ResultTable } from '@core/analysis/sections';
import { counted, formatPercent } from '@core/data/text';
import { nearestCentres } from '@core/models/kmeans';
import { hardMemberships } from '@core/numeric/labels';
import { sum } from '@core/numeric/vector';
import { fit, options, type Options, type Squares } from './fit';

function squaresTable({
  fit,
  groupName,
}: Clustered<Options, unknown, unknown, Squares>): ResultTable {
  const { within, total } = fit.details.own;
  const between = formatPercent(Math.max(0, 1 - sum(within) / total), 1);
  return {
    type: 'table',
    id: 'sums-of-squares',
    title: 'Sum of squared distances from each group’s centre',
    columns: [{ title: 'Group' }, { title: 'Sum of squares', format: 'number' }],
    rows: [
      ...fit.model.clusters.map((cluster, at) => [groupName(at + 1), within[cluster]]),
      ['All groups', sum(within)],
    ],
    footnotes: [`Differences between the groups account for ${between} of the variation.`],
  };
}

export default defineMethod({
  id: 'kmeans',
  family: 'grouping',
  title: 'k-means',
  question: 'How are my samples best divided into compact groups?',
  whenToUse:
    'For a quick, familiar division into groups of similar spread. It always divides, so read the verdict.',
  rank: 15,
  pattern: ['880000000', '880000550', '000000550', '000330000', '003330000', '000300000'],
  references: [
    'Hartigan JA (1975). Clustering Algorithms. Wiley.',
    'Lloyd SP (1982). Least squares quantization in PCM. IEEE Transactions on Information Theory 28:129–137.',
    'Arthur D, Vassilvitskii S (2007). k-means++: the advantages of careful seeding. Proceedings of SODA, 1027–1035.',
    SILHOUETTE_PAPER,
  ],
  departures: [
    'Hartigan’s single moves are the default. Every answer of theirs is also one of Lloyd’s, which with many features can stop at almost any start.',
  ],
  shapes: ['matrix'],
  options,
  read: (data, { k }) => requireRoomForGroups(readSamples(data), k),
  fit,
  predict({ frame, parameters: centres, clusters }, data) {
    const { ids, points } = projectSamples(frame, data);
    const memberships = hardMemberships(nearestCentres(points, centres), centres.rows);
    return { groups: numberedGroups(ids, memberships, clusters), warnings: [] };
  },
  neededFeatures: ({ frame }) => frame.featureIds,
  checks: { kind: 'gaussian-null', refitOptions: withFewerStarts },
  finding: (result) => clusteringFinding(result),
  sections: (result) =>
    clusteringSections(result, { title: 'Spread', blocks: [squaresTable(result)] }),
  methodsParagraph(result) {
    const { algorithm, starts } = result.options;
    const author = algorithm === 'lloyd' ? 'Lloyd' : 'Hartigan';
    return clusteringParagraph(
      result,
      `Samples were grouped by k-means with ${author}’s algorithm, keeping the lowest within-group sum of squares from ${counted(starts, 'k-means++ start')}.`,
    );
  },
  simulate: simulateGroups,
});
