import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';
import { visitOptions } from '@core/data/visits';

const ranks = (period: string) =>
  option.range({
    label: `Components in the ${period} period`,
    help: 'In how many independent ways subjects of one cluster may differ, such as in level and in trend. Leave empty to choose from 1 to 3.',
    min: 0,
    max: 5,
  });

export const options = {
  ...visitOptions,
  value: option.columns({
    label: 'Diary entry',
    help: 'What was recorded each time: usually yes or no, but a count or a continuous value will do.',
    level: 'data',
    required: true,
  }),
  period: option.column({
    label: 'Period',
    help: 'The column that says whether a row is from before or after the treatment. Time may start again in each period.',
    level: 'data',
  }),
  firstPeriod: option.levels({
    label: 'The earlier period',
    help: 'The value of the period column that means before. Leave empty to tell it from the names, or else from their order.',
    of: 'period',
    shownWhen: { option: 'period' },
  }),
  treatmentTime: option.number({
    label: 'Time of treatment',
    help: 'If there is no period column, the time at which the second period begins.',
    level: 'data',
    default: null,
    min: -1e9,
    max: 1e9,
    replaces: 'period',
  }),
  k: commonOptions.k('clusters', 1, 8),
  use: option.choice({
    label: 'Periods to use',
    help: 'Using both is more accurate, and shows how one period relates to the other. One alone is for comparison.',
    choices: { both: 'Both together', first: 'The first only', second: 'The second only' },
    default: 'both',
  }),
  type: option.choice({
    label: 'Kind of entry',
    help: 'Leave empty to infer it from the values.',
    choices: { binary: 'Yes or no', count: 'A count', continuous: 'Continuous' },
    default: null,
  }),
  firstComponents: ranks('first'),
  secondComponents: ranks('second'),
  basisSize: option.number({
    label: 'Detail of the curves',
    help: 'The number of spline functions in each period. Leave empty for the paper’s rule. To see a weekly cycle, use about three per week.',
    default: null,
    integer: true,
    min: 4,
    max: 60,
  }),
  criterion: option.choice({
    label: 'Rule for clusters and components',
    help: 'The paper’s rule rewards components that hardly vary, so it tends to keep too many.',
    choices: {
      bic: 'BIC of the integrated likelihood',
      paper: 'The paper’s BIC, from the expected complete-data likelihood',
    },
    default: 'bic',
  }),
  estimation: option.choice({
    label: 'Final estimation',
    help: 'The paper’s Monte Carlo EM can refine the chosen fit. It is far slower, and seldom changes the clusters.',
    choices: { quadrature: 'Quadrature', 'monte-carlo': 'Monte Carlo EM, as in the paper' },
    default: 'quadrature',
  }),
  draws: option.number({
    label: 'Most Monte Carlo draws',
    help: 'The draws per subject rise from 500 to this number over at most 25 iterations. The paper goes up to 20,000, which takes hours.',
    default: 500,
    integer: true,
    min: 20,
    max: 20_000,
    shownWhen: { option: 'estimation', is: ['monte-carlo'] },
  }),
  ridge: option.number({
    label: 'Ridge',
    help: 'A slight pull towards zero that keeps the curves finite when a cluster’s entries are all no.',
    default: 0.01,
    min: 0,
    max: 100,
  }),
  resamples: option.number({
    label: 'Bootstrap resamples',
    help: 'How many times subjects are resampled for the bands and intervals. Use 0 for none.',
    default: 100,
    integer: true,
    min: 0,
    max: 5000,
  }),
  starts: commonOptions.starts(8),
  iterations: commonOptions.iterations(200),
};

export type Options = ValuesOf<typeof options>;
