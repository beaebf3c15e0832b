import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';
import { visitOptions } from '@core/data/visits';

export const CRITERIA = {
  icl: 'ICL with correlation',
  'ceq-bic-cv': 'Cross-validated CEQ-BIC',
  'ceqc-cv': 'Cross-validated CEQC',
  'beqc-cv': 'Cross-validated BEQC',
  'eqic-cv': 'Cross-validated EQIC',
  'ceq-bic': 'CEQ-BIC',
  ceqc: 'CEQC',
  beqc: 'BEQC',
  eqic: 'EQIC',
};

export type Criterion = keyof typeof CRITERIA;

export const options = {
  ...visitOptions,
  value: option.columns({
    label: 'Measurements',
    help: 'Everything that was measured at the visits: scores, counts and yes/no items may be mixed, and may have gaps. For a matrix, leave it empty to use every feature.',
    level: 'data',
  }),
  covariates: option.columns({
    label: 'Predictors of class',
    help: 'Columns, taken at each subject’s first visit, that may make one class more likely than another.',
    level: 'data',
  }),
  categorical: commonOptions.categorical(),
  k: commonOptions.k('classes', 1, 10),
  continuous: option.list({
    label: 'Treat as continuous',
    help: 'The type of each measurement is inferred from its values. Name here any that should be continuous instead.',
  }),
  counts: option.list({
    label: 'Treat as counts',
    help: 'Name here any measurements that count events, if they were not recognised as counts.',
  }),
  degree: option.number({
    label: 'Degree of the curve',
    help: '1 is a straight line, 2 bends once and 3 twice. Leave empty to choose between 1 and 2 from the data.',
    level: 'basic',
    default: null,
    integer: true,
    min: 0,
    max: 3,
  }),
  correlation: option.choice({
    label: 'How a subject’s visits are related',
    help: 'Allowing too little likeness between a subject’s visits produces too many classes. Leave empty to choose between the first two from the data.',
    choices: {
      ar1: 'Likeness fades with time (AR(1), as in the paper)',
      subject: 'Each subject keeps a level and trend of their own',
      independent: 'Not at all',
    },
    default: null,
  }),
  spread: option.choice({
    label: 'Spread in each class',
    help: 'Whether each class has its own scatter and correlation. Leave empty to choose from the data.',
    choices: { separate: 'Each class has its own (as in the paper)', shared: 'The same in all' },
    default: null,
  }),
  membership: option.choice({
    label: 'How subjects are placed in classes',
    help: 'The paper’s rule needs only means and variances, but is biased when classes differ greatly in variance, as counts often do. Leave empty to use it unless it fits clearly worse.',
    choices: {
      'linear-deviance': 'By linear deviance (as in the paper)',
      likelihood: 'By normal, negative binomial and yes/no likelihoods',
    },
    default: null,
  }),
  criterion: option.choice({
    label: 'Rule for the number of classes',
    help: 'The first allows for lasting differences between subjects. Leave empty to use it, or for a single yes/no measurement the BIC of logistic mixtures. The others are the paper’s, which prefers cross-validated CEQ-BIC; with them, settings left empty follow the paper, with one spread for all classes.',
    choices: CRITERIA,
    default: null,
  }),
  errors: option.choice({
    label: 'Standard errors',
    help: 'The sandwich formula is quick. The bootstrap refits resampled subjects, and suits small classes better.',
    choices: { sandwich: 'Sandwich formula', bootstrap: 'Bootstrap', none: 'None' },
    default: 'sandwich',
  }),
  resamples: option.number({
    label: 'Bootstrap resamples',
    help: 'How many times the subjects are resampled for the standard errors.',
    default: 100,
    integer: true,
    min: 20,
    max: 5000,
    shownWhen: { option: 'errors', is: ['bootstrap'] },
  }),
  starts: commonOptions.starts(20),
  iterations: commonOptions.iterations(200),
};

export type Options = ValuesOf<typeof options>;

/** Whether the rule is by the working likelihood, which allows for correlation, and not one of the paper's. */
export const usesLikelihood = ({ criterion }: Pick<Options, 'criterion'>): boolean =>
  criterion === null || criterion === 'icl';
