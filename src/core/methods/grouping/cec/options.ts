import { commonOptions } from '@core/analysis/common-options';
import { compactSpaceOptions } from '@core/families/grouping/compact-space';
import { option, type ValuesOf } from '@core/data/options';

export const FAMILIES = {
  elliptical: 'Elliptical, of any size',
  round: 'Round, of any size',
  'fixed-scale': 'Round, with a known spread',
  'fixed-covariance': 'With a known covariance',
};

export const options = {
  k: commonOptions.k('groups'),
  family: option.choice({
    label: 'Shape of the groups',
    help: 'Elliptical groups do not depend on the features’ units, but need more samples than round ones. Automatic also tries round ones when samples are few for the dimensions.',
    level: 'basic',
    choices: { automatic: 'Automatic', ...FAMILIES },
    default: 'automatic',
  }),
  families: option.list({
    label: 'A shape for each group',
    help: 'To mix shapes, list one for each starting group: elliptical, round, fixed-scale or fixed-covariance.',
  }),
  spread: option.number({
    label: 'Known spread',
    help: 'The standard deviation within a group, in every dimension, for groups of a fixed scale.',
    default: null,
    min: 1e-12,
    max: 1e12,
  }),
  covariance: option.list({
    label: 'Known covariance',
    help: 'The covariance within a group, row by row. With a shape for each group, further matrices may follow, to be used in turn.',
  }),
  ...compactSpaceOptions,
  startingGroups: option.number({
    label: 'Starting groups',
    help: 'Without a given number of groups, the search begins with this many, and needless ones vanish.',
    default: 10,
    integer: true,
    min: 1,
    max: 50,
  }),
  smallestShare: option.number({
    label: 'Smallest share of a group',
    help: 'A group that shrinks below this share of the samples is dissolved.',
    default: 0.02,
    min: 0,
    max: 0.5,
  }),
  penalty: option.boolean({
    label: 'Charge for each group’s parameters',
    help: 'Keeps chance clumps from counting as groups in a small study. Turn it off to compare by cross-entropy alone, as the paper does.',
    default: true,
  }),
  algorithm: option.choice({
    label: 'Algorithm',
    help: 'Hartigan’s moves one sample at a time, and usually ends lower. Lloyd’s moves all at once.',
    choices: { hartigan: 'Hartigan', lloyd: 'Lloyd' },
    default: 'hartigan',
  }),
  start: option.choice({
    label: 'Kind of start',
    help: 'How the samples are first divided. Well-spread centres did best in the paper.',
    choices: { spread: 'k-means++', centres: 'Random centres', labels: 'Random labels' },
    default: 'spread',
  }),
  starts: commonOptions.starts(20),
  iterations: commonOptions.iterations(200),
};

export type Options = ValuesOf<typeof options>;
