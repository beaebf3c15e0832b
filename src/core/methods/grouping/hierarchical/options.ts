import { groupCountOption } from '@core/families/grouping/search';
import { option, type ValuesOf } from '@core/data/options';
import { DISTANCES } from '@core/models/dissimilarity';
import { LINKAGES } from '@core/models/trees/agglomerate';
import { MOST_LEAVES } from '@core/models/trees/pair-table';

export const options = {
  k: groupCountOption,
  linkage: option.choice({
    label: 'Linkage',
    help: 'How far apart two clusters count as being. Ward gives compact groups; average and single tend to split off outliers first.',
    choices: LINKAGES,
    default: 'ward',
    level: 'basic',
  }),
  distance: option.choice({
    label: 'Distance between samples',
    help: 'Euclidean and Manhattan compare the values themselves; correlation compares only their pattern.',
    choices: DISTANCES,
    default: 'euclidean',
    level: 'basic',
  }),
  featureDistance: option.choice({
    label: 'Distance between features',
    help: 'For the tree of the features. Correlation brings together those that rise and fall together, whatever their level.',
    choices: DISTANCES,
    default: 'correlation',
  }),
  treeFeatures: option.number({
    label: 'Features in their own tree',
    help: 'The tree of the features takes this many of the most variable; 0 builds none. Leave empty for 2,000, or for all when one feature per cluster is kept.',
    default: null,
    integer: true,
    min: 0,
    max: MOST_LEAVES,
  }),
  featureClusters: option.number({
    label: 'Keep one feature per cluster',
    help: 'Cut the tree of the features into this many clusters, and group the samples by the most variable feature of each. Leave empty to use every feature.',
    default: null,
    integer: true,
    min: 1,
    max: MOST_LEAVES,
  }),
};

export type Options = ValuesOf<typeof options>;
