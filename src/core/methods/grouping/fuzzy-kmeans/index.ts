import { SILHOUETTE_PAPER } from '@core/families/grouping/criteria';
import { numberedGroups, requireRoomForGroups } from '@core/families/grouping/search';
import {
  clusteringFinding,
  clusteringParagraph,
  clusteringSections,
  membershipFigures,
} from '@core/families/grouping/sections';
import { withFewerStarts } from '@core/families/grouping/guesses';
import { readSamples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { projectSamples } from '@core/families/matrices/space';
import { defineMethod } from '@core/analysis/method';
import { counted } from '@core/data/text';
import { fit, options } from './fit';
import { gradeSamples } from './fuzzy';

const MEANING =
  'Memberships sum to one and fall with the distance from each centre. They depend on the fuzziness, and are not probabilities.';

export default defineMethod({
  id: 'fuzzy-kmeans',
  family: 'grouping',
  title: 'Fuzzy k-means',
  question: 'To what degree does each sample belong to each group?',
  whenToUse:
    'When groups shade into each other, and you want to see which samples lie between them.',
  rank: 55,
  pattern: ['097000000', '998530000', '097543200', '000345790', '000035899', '000000790'],
  references: [
    'Bezdek JC (1981). Pattern Recognition with Fuzzy Objective Function Algorithms. Plenum.',
    SILHOUETTE_PAPER,
  ],
  departures: [
    'Many features are first reduced to at most six principal components, since in many dimensions all memberships become equal.',
  ],
  shapes: ['matrix'],
  options,
  read: (data, { k }) => requireRoomForGroups(readSamples(data), k),
  fit,
  predict({ frame, parameters: centres, clusters }, data, { fuzzifier }) {
    const { ids, points } = projectSamples(frame, data);
    const { memberships } = gradeSamples(points, centres, fuzzifier);
    return { groups: numberedGroups(ids, memberships, clusters), warnings: [] };
  },
  neededFeatures: ({ frame }) => frame.featureIds,
  checks: { kind: 'gaussian-null', refitOptions: withFewerStarts },
  finding: (result) => clusteringFinding(result),
  sections: (result) =>
    clusteringSections(result, {
      title: 'Memberships',
      blocks: membershipFigures(result, MEANING),
    }),
  methodsParagraph: (result) =>
    clusteringParagraph(
      result,
      `Samples were grouped by fuzzy k-means with fuzzifier ${result.options.fuzzifier}, keeping the best of ` +
        `${counted(result.options.starts, 'k-means start')}, and each was assigned to the group of its largest membership.`,
    ),
  simulate: simulateGroups,
});
