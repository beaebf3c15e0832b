import { commonOptions } from '@core/analysis/common-options';
import { option, when, type ValuesOf } from '@core/data/options';
import { NO_PRIOR, type Prior } from './processes';

const withPriors = when('priors', true);

export const options = {
  k: commonOptions.k('processes'),
  blendsOf: option.choice({
    label: 'Describe as blends',
    help: 'Usually each sample is a blend of processes. For a time course, describe each feature as a blend of profiles.',
    level: 'basic',
    choices: { samples: 'The samples', features: 'The features' },
    default: 'samples',
  }),
  standardise: option.boolean({
    label: 'Give every feature the same weight',
    help: 'Centres and scales each feature. Turn it off for log ratios, whose zero and size have a meaning.',
    default: true,
  }),
  screen: option.boolean({
    label: 'Set aside features that vary alone',
    help: 'Leaves out features that share no pattern with the others, as many of them would hide real processes.',
    default: true,
    shownWhen: { option: 'blendsOf', is: ['samples'] },
  }),
  priors: option.boolean({
    label: 'Guard against overfitting',
    help: 'Uses the paper’s priors, under which surplus processes tend to empty. Off gives maximum likelihood.',
    default: true,
  }),
  meanPrior: option.number({
    label: 'Prior variance of the means',
    help: 'Smaller values pull the processes together. It is measured against the variance of an average feature.',
    default: 1,
    min: 1e-6,
    max: 1e12,
    shownWhen: withPriors,
  }),
  variancePrior: option.number({
    label: 'Prior on the variances (s)',
    help: 'Larger values keep a process from closing in on a few samples. It is measured against the variance of an average feature.',
    default: 0.1,
    min: 0,
    max: 100,
    shownWhen: withPriors,
  }),
  tune: option.choice({
    label: 'Choose by cross-validation',
    help: 'Compare numbers of processes, or start from the largest number, choose s, and keep the processes that do not empty.',
    choices: { processes: 'The number of processes', prior: 'The prior on the variances' },
    default: 'processes',
    shownWhen: withPriors,
  }),
  folds: option.number({
    label: 'Cross-validation folds',
    help: 'The data are cut into this many parts, and each is predicted from the rest.',
    default: 10,
    integer: true,
    min: 2,
    max: 50,
  }),
  draws: option.number({
    label: 'Draws for the held-out likelihood',
    help: 'More draws make the comparison between numbers of processes less noisy, and slower.',
    default: 1000,
    integer: true,
    min: 20,
    max: 100_000,
  }),
  startFrom: option.choice({
    label: 'Start from',
    help: 'Clusters of similar samples settle sooner. Random blends are the paper’s start.',
    choices: { kmeans: 'k-means clusters', random: 'Random blends' },
    default: 'kmeans',
  }),
  starts: commonOptions.starts(5),
  iterations: commonOptions.iterations(500),
};

export type Options = ValuesOf<typeof options>;

export const screens = (given: Options): boolean => given.screen && given.blendsOf === 'samples';

export const tunesPrior = (given: Options): boolean => given.priors && given.tune === 'prior';

export function priorOf(given: Options, varianceScale = given.variancePrior): Prior {
  return given.priors ? { meanVariance: given.meanPrior, varianceScale } : NO_PRIOR;
}
