import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';
import { outcomeOptions } from '@core/data/outcome';
import { visitOptions } from '@core/data/visits';
import { relatedOptions } from '@core/families/trajectories/related-columns';
import { KINDS } from './kinds';

const LARGEST = 1e15;
const AUTOMATIC = 'Choose from the data';
const withSurvival = { option: 'survival' } as const;

const eventOptions = {
  survival: option.columns({
    label: 'Death, dropout or another event',
    help: 'The follow-up time, and the column that says how it ended. The classes are then fitted together with the time to the event, which corrects for subjects who leave because they worsen.',
    parts: ['Follow-up time', 'Status'],
    level: 'data',
  }),
  event: outcomeOptions.event,
  competing: option.levels({
    label: 'Statuses that are competing events',
    help: 'Other endings that rule the event out, such as a transplant beside death. Each gets a hazard of its own.',
    of: 'survival',
    level: 'data',
    shownWhen: withSurvival,
  }),
  censored: outcomeOptions.censored,
  censoredTime: outcomeOptions.censoredTime,
  entry: option.column({
    label: 'Time of entry',
    help: 'When each subject came under observation, on the clock of the follow-up time. Needed when that clock starts earlier, as age does.',
    accepts: ['number'],
    level: 'data',
    shownWhen: withSurvival,
  }),
  eventCovariates: option.columns({
    label: 'Covariates of the event',
    help: 'Columns, taken at each subject’s first visit, that raise or lower the hazard alike in every class.',
    shownWhen: withSurvival,
  }),
  hazard: option.choice({
    label: 'Hazard of each class',
    help: 'A Weibull hazard only rises or only falls; a piecewise one can do both. Leave empty to choose by BIC.',
    choices: {
      'weibull-proportional': 'Weibull, proportional between classes',
      weibull: 'Weibull, each class with its own shape',
      'piecewise-proportional': 'Piecewise constant, proportional between classes',
      piecewise: 'Piecewise constant, each class with its own shape',
    },
    default: null,
    shownWhen: withSurvival,
  }),
  followUpUnits: option.number({
    label: 'Follow-up units in one unit of visit time',
    help: 'Such as 365.25 when follow-up is in days and visits are in years. Needed only to give new patients a risk, and only when the units differ.',
    default: null,
    min: 1e-6,
    max: 1e6,
    shownWhen: withSurvival,
  }),
  horizon: option.number({
    label: 'Risk within',
    help: 'A new patient’s risk is given for this long after their last visit, in the units of the follow-up time. Leave empty for about half of the usual follow-up.',
    default: null,
    min: 1e-6,
    max: LARGEST,
    askedAgain: true,
    shownWhen: withSurvival,
  }),
};

export const options = {
  ...visitOptions,
  value: option.columns({
    label: 'Measurement',
    help: 'What was measured at each visit; there may be several things, of mixed kinds. If each visit has its own column, choose all those columns.',
    level: 'data',
    required: true,
  }),
  covariates: commonOptions.covariates(
    'Columns that shift the measurement, such as age or treatment. The classes then describe what these leave unexplained.',
  ),
  membershipCovariates: option.columns({
    label: 'Predictors that shape the classes',
    help: 'Columns, taken at each subject’s first visit, that may make one class more likely than another. They are fitted with the classes, and so can change them.',
  }),
  categorical: commonOptions.categorical(),
  ...eventOptions,
  k: commonOptions.k('classes', 1, 10),
  kind: option.choice({
    label: 'Kind of measurement',
    help: 'Treating a skewed, bounded or discrete measurement as continuous produces classes that reflect only the scale.',
    level: 'basic',
    choices: { auto: AUTOMATIC, ...KINDS },
    default: 'continuous',
  }),
  kinds: option.list({
    label: 'Kinds of single measurements',
    help: 'With several measurements, gives one of them a kind of its own, such as pain=ordered.',
  }),
  floor: option.number({
    label: 'Floor',
    help: 'Values at or below this say only that the true value is that low or lower. Leave both limits empty to read them from the values.',
    default: null,
    min: -LARGEST,
    max: LARGEST,
  }),
  ceiling: option.number({
    label: 'Ceiling',
    help: 'Values at or above this say only that the true value is that high or higher.',
    default: null,
    min: -LARGEST,
    max: LARGEST,
  }),
  exposure: option.column({
    label: 'Exposure',
    help: 'For counts: the length of time, or other amount, over which each visit’s events were counted.',
    accepts: ['number'],
  }),
  curve: option.choice({
    label: 'Kind of curve',
    help: 'A polynomial suits straight or gently bending courses. A spline can follow a plateau or a turn, but needs more visits.',
    level: 'basic',
    choices: { auto: AUTOMATIC, polynomial: 'Polynomial', spline: 'Natural cubic spline' },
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
      auto: AUTOMATIC,
      none: 'Not at all (latent class growth analysis)',
      intercept: 'In level (random intercept)',
      slope: 'In level and slope (random intercept and slope)',
      curve: 'In level, slope and bend',
    },
    default: null,
  }),
  ...relatedOptions,
  serial: option.choice({
    label: 'Likeness of nearby visits',
    help: 'Whether a subject drifts from their own curve for a while. Ignoring such drift produces too many classes. It is for continuous and skewed measurements without a floor or ceiling.',
    choices: {
      auto: AUTOMATIC,
      none: 'None beyond the subject’s own curve',
      autoregressive: 'Fades with the time between them (AR(1))',
      brownian: 'Accumulates (Brownian motion)',
    },
    default: 'none',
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
  classTest: option.boolean({
    label: 'Bootstrap test of the number of classes',
    help: 'Tests each number of classes against one fewer, by fitting both to simulated data. It takes many times as long as the fit.',
    default: false,
  }),
  classTestDraws: option.number({
    label: 'Simulated data sets for that test',
    help: 'With 99 the smallest possible p-value is 0.01.',
    default: 99,
    integer: true,
    min: 19,
    max: 9999,
    shownWhen: { option: 'classTest', is: [true] },
  }),
  starts: option.number({
    ...commonOptions.starts(50),
    help: 'The fit begins from this many different guesses. Leave empty for 50, or up to 150 in a small cohort, where the best answer is easier to miss; the slower models take 24.',
    default: null,
  }),
  iterations: commonOptions.iterations(500),
};

export type Options = ValuesOf<typeof options>;

/** What the wizard suggests: the whole structure is chosen from the data. */
export const AUTOMATIC_OPTIONS = {
  kind: 'auto',
  curve: 'auto',
  random: 'auto',
  serial: 'auto',
} as const;

/** The `starts` option, settled. Below 500 subjects the fast model's starts rise as each becomes cheaper. */
export function startsFor({ starts }: Options, subjects: number, isFast: boolean): number {
  return starts ?? (isFast ? Math.min(150, Math.max(50, 10 * Math.round(2500 / subjects))) : 24);
}

const FEWEST_MEMBERS = 5;

/** A class with fewer subjects than this is tiny. */
export function smallestAllowed(subjects: number, options: Options): number {
  return Math.max(FEWEST_MEMBERS, Math.ceil((subjects * options.smallestClass) / 100));
}
