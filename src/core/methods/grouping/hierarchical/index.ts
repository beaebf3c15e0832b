import { SILHOUETTE_PAPER } from '@core/families/grouping/criteria';
import { clusteringFinding } from '@core/families/grouping/sections';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import { fit, read } from './fit';
import { options } from './options';
import { heatmap, methodsParagraph, sections } from './sections';

export default defineMethod({
  id: 'hierarchical',
  family: 'grouping',
  title: 'Hierarchical clustering',
  question: 'Which samples and features are most alike, from close pairs up to broad groups?',
  whenToUse:
    'For the familiar heatmap with trees, or when groups may lie within groups. Any data give a tree, so read the verdict.',
  rank: 20,
  pattern: ['007777700', '007000700', '077707770', '070707070', '090905050', '090905050'],
  references: [
    'Lance GN, Williams WT (1967). A general theory of classificatory sorting strategies: 1. Hierarchical systems. The Computer Journal 9:373–380.',
    'Ward JH (1963). Hierarchical grouping to optimize an objective function. Journal of the American Statistical Association 58:236–244.',
    'Müllner D (2011). Modern hierarchical, agglomerative clustering algorithms. arXiv:1109.2378.',
    SILHOUETTE_PAPER,
  ],
  departures: [
    'Centroid and median linkage work on squared distances, and their heights are given as square roots.',
    'A tree of more than 16,000 leaves keeps its distances in single precision, which may reorder merges that agree to seven digits.',
  ],
  shapes: ['matrix'],
  options,
  read,
  fit,
  checks: {
    kind: 'gaussian-null',
    refitOptions: (given) => (given.featureClusters ? given : { ...given, treeFeatures: 0 }),
  },
  finding: (result) => clusteringFinding(result),
  sections,
  heatmap,
  methodsParagraph,
  simulate: simulateGroups,
});
