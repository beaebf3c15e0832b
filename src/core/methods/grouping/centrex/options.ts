import { commonOptions } from '@core/analysis/common-options';
import { compactSpaceOptions } from '@core/families/grouping/compact-space';
import { option, when, type ValuesOf } from '@core/data/options';

const withSites = { shownWhen: when('site') };

export const options = {
  site: option.column({
    label: 'Site',
    help: 'A clinical column of sites, to find the groups as sites would that share only summaries. Leave empty to pool all samples.',
    level: 'data',
  }),
  noise: option.number({
    label: 'Known noise',
    help: 'The standard deviation of a feature among samples of one group, biological spread included. Leave empty to estimate it.',
    level: 'basic',
    default: null,
    min: 1e-12,
    max: 1e12,
  }),
  k: commonOptions.k('groups'),
  featureNoise: option.list({
    label: 'Known noise of each feature',
    help: 'One standard deviation for each feature, in the order of the data.',
  }),
  noiseCovariance: option.list({
    label: 'Known noise covariance',
    help: 'The covariance of the features within a group, row by row.',
  }),
  replicates: option.column({
    label: 'Replicates',
    help: 'A clinical column in which replicates share a value, to estimate each feature’s noise from them. Technical replicates leave out biological spread.',
  }),
  compression: option.choice({
    label: 'Compression',
    help: 'With a known noise, the features can be compressed at random, so that sites exchange fewer numbers.',
    choices: { none: 'None', projection: 'Random projection', selection: 'Random features' },
    default: 'none',
  }),
  dimensions: option.number({
    label: 'Dimensions after compression',
    help: 'How many random projections or features are kept.',
    default: 50,
    integer: true,
    min: 1,
    max: 1000,
    shownWhen: { option: 'compression', is: ['projection', 'selection'] },
  }),
  ...compactSpaceOptions,
  smallestGroup: option.number({
    label: 'Smallest group',
    help: 'A centre with fewer samples is dropped, and they join the nearest other. Leave empty for 1 with a known noise, and otherwise 2% of the samples or at least 3.',
    default: null,
    integer: true,
    min: 1,
    max: 100_000,
  }),
  alpha: option.number({
    label: 'Test level',
    help: 'The chance that a true member is judged too far from its group’s centre.',
    default: 0.001,
    min: 1e-9,
    max: 0.2,
  }),
  tolerance: option.number({
    label: 'Tolerance',
    help: 'A search stops when its step, in units of noise and per dimension, is this small.',
    default: 1e-5,
    min: 1e-12,
    max: 0.1,
  }),
  iterations: commonOptions.iterations(1000),
  rounds: option.number({
    label: 'Rounds',
    help: 'The first round is each site’s own; in each later one the sites exchange summaries.',
    default: 10,
    integer: true,
    min: 2,
    max: 200,
    ...withSites,
  }),
  peers: option.number({
    label: 'Peers per round',
    help: 'How many other sites, chosen at random, each site hears from in a round.',
    default: 2,
    integer: true,
    min: 1,
    max: 100,
    ...withSites,
  }),
  siteTest: option.choice({
    label: 'When two sites’ centres are one',
    help: 'The paper’s test needs them to be closer than two independent estimates almost ever are.',
    choices: { compatible: 'Unless they clearly differ', paper: 'As in the paper' },
    default: 'compatible',
    ...withSites,
  }),
};

export type Options = ValuesOf<typeof options>;
