import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';
import { visitOptions } from '@core/data/visits';

export const options = {
  ...visitOptions,
  covariates: commonOptions.covariates(
    'Columns that shift the measurement, such as age or treatment. The classes then describe what these leave unexplained.',
  ),
  membershipCovariates: option.columns({
    label: 'Predictors of class',
    help: 'Columns, taken at each subject’s first visit, that may make one class more likely than another.',
  }),
  categorical: commonOptions.categorical(),
  k: commonOptions.k('classes', 1, 10),
  curve: option.choice({
    label: 'Kind of curve',
    help: 'A polynomial suits straight or gently bending courses. A spline can follow a plateau or a turn, but needs more visits.',
    level: 'basic',
    choices: { polynomial: 'Polynomial', spline: 'Natural cubic spline' },
    default: 'polynomial',
  }),
  degree: option.number({
    label: 'Degree of the curve',
    help: '1 is a straight line, 2 bends once and 3 twice; for a spline this is its degrees of freedom. Leave empty to choose by BIC.',
    level: 'basic',
    default: null,
    integer: true,
    min: 0,
    max: 8,
  }),
  random: option.choice({
    label: 'How subjects differ within a class',
    help: 'Allowing too little difference between subjects produces too many classes. Leave empty for level and slope, or level alone if hardly anyone has three visits.',
    level: 'basic',
    choices: {
      none: 'Not at all (latent class growth analysis)',
      intercept: 'In level (random intercept)',
      slope: 'In level and slope (random intercept and slope)',
    },
    default: null,
  }),
  classCovariance: option.choice({
    label: 'Spread of subjects in each class',
    help: 'Whether the covariance of the random effects is the same in every class. Freeing it needs more subjects.',
    choices: {
      shared: 'The same in every class',
      proportional: 'The same shape, but larger or smaller',
      separate: 'Each class has its own',
    },
    default: 'shared',
  }),
  classResidual: option.boolean({
    label: 'Each class has its own noise',
    help: 'Lets the scatter of visits around a subject’s own curve differ between classes.',
    default: false,
  }),
  covariatesByClass: option.boolean({
    label: 'Covariates act differently in each class',
    help: 'Gives each class its own effect of each covariate, in place of one shared effect.',
    default: false,
    shownWhen: { option: 'covariates' },
  }),
  smallestClass: option.number({
    label: 'Smallest class (%)',
    help: 'When the number of classes is chosen from the data, fits with a class below this share, or of fewer than 5 subjects, are passed over.',
    default: 2,
    min: 0,
    max: 50,
  }),
  starts: option.number({
    ...commonOptions.starts(50),
    help: 'The fit begins from this many different guesses. Leave empty for 50, or up to 150 in a small cohort, where the best answer is easier to miss.',
    default: null,
  }),
  iterations: commonOptions.iterations(500),
};

export type Options = ValuesOf<typeof options>;

/** The `starts` option, settled. Below 500 subjects the starts rise as each becomes cheaper. */
export function startsFor({ starts }: Options, subjects: number): number {
  return starts ?? Math.min(150, Math.max(50, 10 * Math.round(2500 / subjects)));
}
