import { commonOptions } from '@core/analysis/common-options';
import { option, when, type ValuesOf } from '@core/data/options';

export const MOST_CLUSTERS = 20;

const forLabels = { shownWhen: when('weights', 'categorical') };

export const options = {
  k: commonOptions.k('sample groups', 2, MOST_CLUSTERS),
  featureClusters: commonOptions.k('feature clusters', 1, MOST_CLUSTERS),
  weights: option.choice({
    label: 'Kind of values',
    help: 'How each value counts as evidence for "high". When empty, a matrix of two values is taken as yes/no and any other as expression.',
    level: 'basic',
    choices: {
      expression: 'Expression, standardised per feature',
      binary: 'Yes or no',
      signs: '+1 or −1, equally reliable',
      graded: 'Scores on one common scale',
      categorical: 'Category codes',
    },
    default: null,
  }),
  rates: option.list({
    label: 'Rates of "yes"',
    help: 'How often "yes" occurs in the low and high blocks, such as 0.05 and 0.7. Of several, those beside the widest gap are used. Leave empty to estimate them.',
    shownWhen: { option: 'weights', is: ['binary'] },
  }),
  codes: option.list({
    label: 'Category codes',
    help: 'Every number that occurs in the matrix, such as 0, 1 and 2.',
    ...forLabels,
  }),
  whenHigh: option.list({
    label: 'Probabilities in a high block',
    help: 'The probability of each code in a high block, in the order of the codes.',
    ...forLabels,
  }),
  whenLow: option.list({
    label: 'Probabilities in a low block',
    help: 'The probability of each code in a low block, in the order of the codes.',
    ...forLabels,
  }),
  lambda: option.number({
    label: 'Penalty (λ)',
    help: 'Larger values give a coarser pattern. When empty it is √(5n) for expression and √(2n) otherwise, n being the longer side of the matrix.',
    default: null,
    min: 0,
    max: 1e6,
  }),
  scan: option.boolean({
    label: 'Try other penalties',
    help: 'Also shows how the groups change with the penalty. This takes a few times as long.',
    default: true,
  }),
  bounds: option.choice({
    label: 'Doubtful cells',
    help: 'What the penalty pulls a cell towards when its evidence is weak. "Low" suits a few high blocks on a low background.',
    choices: { symmetric: 'Undecided (bounds −1 and 1)', unit: 'Low (bounds 0 and 1)' },
    default: 'symmetric',
  }),
  clustering: option.choice({
    label: 'Forming the groups',
    help: 'How groups are read from the denoised matrix. Identical patterns need no number of groups, but suit only very clean data.',
    choices: { kmeans: 'K-means', identical: 'Identical patterns after rounding' },
    default: 'kmeans',
  }),
  starts: commonOptions.starts(10),
  tolerance: option.number({
    label: 'Tolerance',
    help: 'The denoising stops when its steps are this small relative to the matrix.',
    default: 1e-4,
    min: 1e-10,
    max: 0.1,
  }),
  adaptStep: option.boolean({
    label: 'Adapt the step size',
    help: 'Lets the solver tune its own step. The answer is the same, and usually comes sooner.',
    default: true,
  }),
  iterations: commonOptions.iterations(1000),
};

export type ConvexOptions = ValuesOf<typeof options>;
