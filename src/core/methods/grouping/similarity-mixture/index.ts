import { LECTURE_NOTES } from '@core/families/grouping/criteria';
import type { Clustered } from '@core/families/grouping/search';
import {
  clusteringFinding,
  clusteringParagraph,
  clusteringSections,
  featuresIfAny,
  membershipFigures,
} from '@core/families/grouping/sections';
import { withFewerStarts } from '@core/families/grouping/guesses';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import type { Block } from '@core/analysis/sections';
import { counted } from '@core/data/text';
import { fit, options, read, type Options, type Spheres } from './fit';

function spreadTable({ fit, groupName }: Clustered<Options, null, null, Spheres>): Block {
  return {
    type: 'table',
    id: 'group-spreads',
    title: 'The fitted groups',
    columns: [
      { title: 'Group' },
      { title: 'Share of samples', format: 'percent' },
      { title: 'Standard deviation in each dimension', format: 'number' },
    ],
    rows: fit.model.clusters.map((cluster, at) => {
      const { weight, variance } = fit.details.own.spheres[cluster];
      return [groupName(at + 1), weight, Math.sqrt(variance)];
    }),
  };
}

export default defineMethod({
  id: 'similarity-mixture',
  family: 'grouping',
  title: 'Similarity-based mixture',
  question: 'Do my samples form tight and loose groups, judging only by how alike they are?',
  whenToUse:
    'When you have only similarities or distances, and groups may differ in spread. It takes groups to be round, and splits long ones.',
  rank: 60,
  pattern: ['999111111', '999111111', '111777111', '111777111', '111111555', '111111555'],
  references: [LECTURE_NOTES],
  departures: [
    'A centre is a weighted mean of samples, whose distances follow from those between samples, so that without priors the fit is the VII Gaussian mixture.',
    'The prior variance is the pooled variance within the tightest of the k-centres starts. Every group needs three samples.',
    'Many features are first reduced to the principal components that stand above the noise.',
  ],
  shapes: ['matrix'],
  options,
  read,
  fit,
  checks: { kind: 'gaussian-null', refitOptions: withFewerStarts },
  finding: (result) => clusteringFinding(result),
  sections(result) {
    const blocks = [
      spreadTable(result),
      ...membershipFigures(
        result,
        'Each sample’s probability of each group, if the model is right.',
      ),
    ];
    return clusteringSections(result, { title: 'The mixture', blocks }, featuresIfAny(result));
  },
  methodsParagraph(result) {
    const { starts, priorWeight, priorMembers } = result.options;
    return clusteringParagraph(
      result,
      `A mixture of spherical Gaussians of unequal variance in ${counted(result.fit.details.own.dimensions, 'dimension')} was fitted ` +
        `to the pairwise distances by EM from ${counted(starts, 'k-centres start')}, with prior weight ${priorWeight} on the pooled variance and Dirichlet γ = ${priorMembers + 1}.`,
    );
  },
  simulate: simulateGroups,
});
