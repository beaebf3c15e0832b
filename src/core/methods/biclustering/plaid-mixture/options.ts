import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';
import { CRITERION_NAMES } from './criteria';

/** Prediction weighs every combination of clusters, of which there are 2^K. */
const MOST_CLUSTERS = 10;

export const options = {
  k: commonOptions.k('clusters besides the background', 1, MOST_CLUSTERS),
  variant: option.choice({
    label: 'Overlap',
    help: 'Whether a sample may belong to several clusters at once, with their effects adding up.',
    level: 'basic',
    choices: {
      full: 'Clusters may overlap (Plaid-Full)',
      restricted: 'At most one cluster each (Plaid-Restricted)',
    },
    default: 'full',
  }),
  baseline: option.choice({
    label: 'Background level',
    help: 'What samples in no cluster look like. One common level suits only features on a common baseline, such as log ratios.',
    choices: {
      feature: 'Each feature has its own',
      median: 'One common level, after centring each feature on its median',
      common: 'One common level, for the values as they are',
    },
    default: 'feature',
  }),
  sampleEffects: option.boolean({
    label: 'Sample effects',
    help: 'Lets each member sit higher or lower than its cluster as a whole. Members then rarely leave, so turn it off for more cautious probabilities.',
    default: true,
  }),
  variances: option.choice({
    label: 'Noise',
    help: 'Whether a feature is as noisy in every cluster. Separate variances need large clusters.',
    choices: { feature: 'One variance per feature', cluster: 'One per feature and cluster' },
    default: 'feature',
  }),
  criterion: option.choice({
    label: 'Criterion',
    help: 'What chooses the number of clusters. The paper’s AIC often gives too many, and BIC can miss weak ones.',
    choices: CRITERION_NAMES,
    default: 'penalised',
  }),
  starts: commonOptions.starts(8),
  draws: option.number({
    label: 'Monte Carlo draws',
    help: 'How many sets of memberships each step begins with. More give finer probabilities and take longer.',
    default: 60,
    integer: true,
    min: 6,
    max: 1000,
  }),
  burnIn: option.number({
    label: 'Burn-in iterations',
    help: 'For this many steps the memberships are drawn afresh; later steps reuse and reweight them.',
    default: 20,
    integer: true,
    min: 1,
    max: 1000,
  }),
  iterations: commonOptions.iterations(100),
};

export type PlaidOptions = ValuesOf<typeof options>;
