import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';

export const options = {
  covariates: commonOptions.covariates(
    'Sample characteristics to allow for, such as age, sex or batch. Their effect on each feature is removed while the groups are found.',
  ),
  categorical: commonOptions.categorical(),
  k: commonOptions.k('sample groups'),
  featureGroups: commonOptions.k('feature groups', 1, 40),
  values: option.choice({
    label: 'The values are',
    help: 'Leave empty to tell from the data. Counts that vary more than Poisson counts do, as in RNA-seq, are best logged.',
    level: 'basic',
    choices: {
      real: 'Measurements',
      binary: 'Yes or no (1 or 0)',
      count: 'Counts, perhaps with extra zeros',
      'logged-count': 'Counts, to be logged',
    },
    default: null,
  }),
  baselines: option.boolean({
    label: 'Allow each feature its own baseline',
    help: 'Standardises each measurement; for counts, allows for each feature’s level and each sample’s depth. Off, as in the paper, groups also reflect those. It does not affect yes/no data.',
    default: true,
  }),
  additive: option.boolean({
    label: 'Only rank the groups (yes/no data)',
    help: 'The paper’s model, in which groups differ only in how often they are “yes” overall. It cannot show a checkerboard.',
    default: false,
  }),
  sharedSlopes: option.boolean({
    label: 'Share covariate effects within feature groups',
    help: 'Estimates one effect for each feature group instead of each feature, which suits few samples or sparse data.',
    default: false,
    shownWhen: { option: 'covariates' },
  }),
  update: option.choice({
    label: 'Membership update',
    help: 'Both improve the same fit. The paper’s minorise-maximise update takes smaller steps and far more of them.',
    choices: { 'fixed-point': 'Fixed point', mm: 'Minorise-maximise' },
    default: 'fixed-point',
  }),
  schedule: option.choice({
    label: 'Estimate the blocks',
    help: 'The order of the steps in each iteration. It seldom changes the answer.',
    choices: { together: 'After updating both sides', alternate: 'After updating each side' },
    default: 'together',
  }),
  startFrom: option.choice({
    label: 'Start from',
    help: 'Random memberships are the paper’s start. They often stall without finding any groups.',
    choices: { kmeans: 'k-means clusters', random: 'Random memberships' },
    default: 'kmeans',
  }),
  starts: commonOptions.starts(10),
  iterations: commonOptions.iterations(1000),
  bootstrap: option.number({
    label: 'Matrices simulated to check the fit',
    help: 'They show which properties of your data the model reproduces. 0 skips this.',
    default: 200,
    integer: true,
    min: 0,
    max: 10_000,
  }),
};

export type Options = ValuesOf<typeof options>;
