import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';
import { visitOptions } from '@core/data/visits';

const furtherTrait = <Other extends string>(ordinal: string, previous: Other) =>
  option.columns({
    label: `Items of the ${ordinal} predictor trait`,
    help: 'Leave it empty if there is no further trait. The first item chosen sets the trait’s unit and direction.',
    accepts: ['number'],
    level: 'data',
    shownWhen: { option: previous },
  });

export const options = {
  subject: visitOptions.subject,
  time: option.column({
    label: 'Wave',
    help: 'The number of the study wave, such as 1, 2, 3, or months 0, 6, 12. The table has one row per subject and wave.',
    accepts: ['number'],
    level: 'data',
    required: true,
  }),
  outcomeItems: option.columns({
    label: 'Items of the outcome trait',
    help: 'The questions or markers that measure what you want to explain. The first item chosen sets the trait’s unit and direction.',
    accepts: ['number'],
    level: 'data',
    required: true,
  }),
  trait1: option.columns({
    label: 'Items of the first predictor trait',
    help: 'The questions or markers that measure one trait that may affect the outcome. The first item chosen sets its unit and direction.',
    accepts: ['number'],
    level: 'data',
    required: true,
  }),
  trait2: furtherTrait('second', 'trait1'),
  trait3: furtherTrait('third', 'trait2'),
  trait4: furtherTrait('fourth', 'trait3'),
  trait5: furtherTrait('fifth', 'trait4'),
  covariates: commonOptions.covariates(
    'Columns that may affect the outcome trait, such as age or treatment. One that changes between waves gets an effect at each wave.',
  ),
  categorical: commonOptions.categorical(),
  traitNames: option.list({
    label: 'Names of the traits',
    help: 'In order: the outcome, then the predictors. Left empty, traits are named after their items.',
    level: 'basic',
  }),
  terms: option.choice({
    label: 'How predictor traits act',
    help: 'A product lets one trait strengthen or weaken the effect of another. A square lets an effect level off or steepen.',
    choices: {
      linear: 'Each in a straight line',
      products: 'Also through their products',
      squares: 'Also through their squares',
      both: 'Also through products and squares',
    },
    default: 'linear',
    level: 'basic',
  }),
  lags: option.number({
    label: 'Earlier waves that carry over',
    help: 'The outcome may depend on its own level at this many earlier waves.',
    default: 1,
    integer: true,
    min: 0,
    max: 5,
    level: 'basic',
  }),
  laggedPredictors: option.boolean({
    label: 'Earlier predictor traits carry over too',
    help: 'Lets the outcome depend on the predictor traits at those earlier waves as well.',
    default: false,
  }),
  samePaths: option.boolean({
    label: 'The same effects at every wave',
    help: 'Estimates one effect per trait for all waves, which is more precise if effects do not change.',
    default: false,
  }),
  predictorsOverTime: option.choice({
    label: 'Predictor traits between waves',
    help: 'Free correlations are hard to tell from stable differences between people. Left empty, they are tried first and given up if the data cannot support them, as when a predictor has one item.',
    choices: { free: 'Freely correlated', stable: 'Correlated only through their stable part' },
    default: null,
  }),
  secondOutcome: option.columns({
    label: 'Items of a second outcome trait',
    help: 'A further trait to be explained by the same predictors. Among the names, it follows the first outcome.',
    accepts: ['number'],
  }),
  itemCovariates: option.columns({
    label: 'Covariates that act on the items',
    help: 'Columns that shift each item by its own amount, such as the language of the questionnaire.',
  }),
  itemMeans: option.choice({
    label: 'Item means',
    help: 'A mean for each wave keeps a general drift over time from being taken for an effect.',
    choices: { 'by-wave': 'One for each wave', constant: 'The same at every wave' },
    default: 'by-wave',
  }),
  mostCategories: option.number({
    label: 'Most categories of an ordinal item',
    help: 'An item with this many different values or fewer is treated as ordered categories. With 0, all items are continuous.',
    default: 7,
    integer: true,
    min: 0,
    max: 12,
  }),
  thresholds: option.choice({
    label: 'Cut points of ordinal items',
    help: 'Fixing them from the share of answers in each category suits small studies. Estimating them needs more subjects.',
    choices: { fixed: 'Fixed from the answers', estimated: 'Inner ones estimated at each wave' },
    default: 'fixed',
  }),
  outerThreshold: option.number({
    label: 'Outermost cut points',
    help: 'Puts the lowest and highest cut points at minus and plus this number, which only sets the unit of ordinal items.',
    default: null,
    min: 0.1,
    max: 10,
  }),
  compareLevels: option.boolean({
    label: 'Compare with a single-level model',
    help: 'Also fits the model without stable differences between people, and says which fits better.',
    default: true,
  }),
  draws: option.number({
    label: 'Draws per iteration',
    help: 'Unobserved values are simulated this many times at each step. More draws take longer and leave less simulation noise.',
    default: 40,
    integer: true,
    min: 4,
    max: 2000,
  }),
  errorDraws: option.number({
    label: 'Draws for standard errors',
    help: 'Unobserved values are simulated this many times to work out the intervals.',
    default: 3000,
    integer: true,
    min: 100,
    max: 100_000,
  }),
  resamples: option.number({
    label: 'Bootstrap resamples',
    help: 'With 50 or more, standard errors come from refitting to resampled subjects. That is slow, but assumes less.',
    default: 0,
    integer: true,
    min: 0,
    max: 2000,
  }),
  iterations: commonOptions.iterations(300),
};

export type Options = ValuesOf<typeof options>;
