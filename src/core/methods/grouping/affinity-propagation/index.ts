import { SILHOUETTE_PAPER } from '@core/families/grouping/criteria';
import type { Clustered } from '@core/families/grouping/search';
import {
  clusteringFinding,
  clusteringParagraph,
  clusteringSections,
  featuresIfAny,
} from '@core/families/grouping/sections';
import { withFewerStarts } from '@core/families/grouping/guesses';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import { groupSizes } from '@core/analysis/results';
import type { Block } from '@core/analysis/sections';
import { counted, formatNumber } from '@core/data/text';
import { fit, options, read, type Options, type Representatives } from './fit';

type Result = Clustered<Options, null, null, Representatives>;

function exemplarTable(result: Result): Block {
  const { fit, input, groupName } = result;
  const sizes = groupSizes(result.fit.groups);
  return {
    type: 'table',
    id: 'exemplars',
    title: 'The sample that best represents each group',
    columns: [
      { title: 'Group' },
      { title: 'Representative', format: 'id' },
      { title: 'Samples', format: 'integer' },
    ],
    rows: fit.model.clusters.map((cluster, at) => [
      groupName(at + 1),
      input.matrix.sampleIds[fit.details.own.exemplars[cluster]],
      sizes[at],
    ]),
  };
}

function methodsParagraph(result: Result): string {
  const { damping, starts, preferenceQuantile } = result.options;
  const { preference } = result.fit.details.own;
  const origin =
    preferenceQuantile === null
      ? 'found by bisection'
      : `the ${preferenceQuantile} quantile of the similarities`;
  const algorithm =
    preference === null
      ? `k-centres, as the best of ${counted(starts, 'start')}`
      : `affinity propagation with damping ${damping} and preference ${formatNumber(preference, 4)} (${origin})`;
  return clusteringParagraph(
    result,
    `With negative squared distances as similarities, representative samples were chosen by ${algorithm}. Each sample joined its most similar representative.`,
  );
}

export default defineMethod({
  id: 'affinity-propagation',
  family: 'grouping',
  title: 'Affinity propagation',
  question: 'Which few samples best represent all the others?',
  whenToUse:
    'When you want a real sample to stand for each group, or have only similarities or distances between samples.',
  rank: 59,
  pattern: ['303000000', '090000303', '303000090', '000030303', '000393000', '000030000'],
  references: [
    'Frey BJ, Dueck D (2007). Clustering by passing messages between data points. Science 315:972–976.',
    SILHOUETTE_PAPER,
  ],
  departures: [
    'By default the preference is searched for each number of groups, and silhouettes choose among them. The usual median preference, an option here, splits a group that holds most of the samples.',
    'Where no preference is found for a number of groups, k-centres stands in, and the result says so.',
    'Ties are broken by changing the preferences in their tenth digit. Similarities must be symmetric.',
    'Many features are first reduced to the principal components that stand above the noise.',
  ],
  shapes: ['matrix'],
  options,
  read,
  fit,
  checks: {
    kind: 'gaussian-null',
    refitOptions: (given) => ({ ...withFewerStarts(given), preferenceQuantile: null }),
  },
  finding: (result) => clusteringFinding(result),
  sections: (result) =>
    clusteringSections(
      result,
      { title: 'Representatives', blocks: [exemplarTable(result)] },
      featuresIfAny(result),
    ),
  methodsParagraph,
  simulate: simulateGroups,
});
