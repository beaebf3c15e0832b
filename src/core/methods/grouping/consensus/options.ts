import { groupCountOption } from '@core/families/grouping/search';
import { option, when, type ValuesOf } from '@core/data/options';
import { LINKAGES } from '@core/models/trees/agglomerate';

export const options = {
  k: groupCountOption,
  algorithm: option.choice({
    label: 'Clustering of each resample',
    help: 'Spectral clustering follows each sample’s nearest neighbours, and found known cancer classes best. The other three are those of ConsensusClusterPlus, and take the number of groups with the fewest ambiguous pairs (PAC).',
    choices: {
      spectral: 'Spectral',
      hierarchical: 'Hierarchical',
      pam: 'Partitioning around medoids (PAM)',
      kmeans: 'k-means',
    },
    default: 'spectral',
    level: 'basic',
  }),
  distance: option.choice({
    label: 'Distance between samples',
    help: 'Correlation compares the samples’ patterns, whatever their overall level; Euclidean compares the values themselves. Automatic takes correlation from 20 features.',
    choices: {
      automatic: 'Automatic',
      correlation: 'One minus Pearson correlation',
      euclidean: 'Euclidean',
    },
    default: 'automatic',
  }),
  linkage: option.choice({
    label: 'Linkage',
    help: 'How far apart two clusters of a resample count as being. The consensus itself is always cut by average linkage.',
    choices: LINKAGES,
    default: 'average',
    shownWhen: when('algorithm', 'hierarchical'),
  }),
  centre: option.choice({
    label: 'Centre each feature on',
    help: 'Without centring, the features’ own levels make all samples correlate highly.',
    choices: { median: 'Its median', mean: 'Its mean', nothing: 'Nothing' },
    default: 'median',
    shownWhen: when('algorithm', 'hierarchical', 'pam', 'kmeans'),
  }),
  resamples: option.number({
    label: 'Resamples',
    help: 'How often part of the samples is drawn and clustered. More make the result depend less on the seed. Leave empty for 100, or 30 with over 500 samples.',
    default: null,
    integer: true,
    min: 6,
    max: 10_000,
  }),
  sampleShare: option.number({
    label: 'Share of samples in each resample',
    help: 'ConsensusClusterPlus calls this pItem.',
    default: 0.8,
    min: 0.5,
    max: 0.95,
  }),
};

export type Options = ValuesOf<typeof options>;
