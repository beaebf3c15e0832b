import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';

const furtherMarker = <Other extends string>(ordinal: string, previous: Other) =>
  option.columns({
    label: `${ordinal} noisy biomarker`,
    help: 'Leave it empty if there is no other. Choose its repeats in the same order of occasions as the first biomarker’s.',
    accepts: ['number'],
    level: 'data',
    shownWhen: { option: previous },
  });

const errorVarianceOf = <Other extends string>(marker: Other, name: string) =>
  option.number({
    label: `Error variance of the ${name}`,
    help: 'The square of the SD between repeated measurements of one person. Leave it empty to estimate it from repeat columns.',
    default: null,
    min: 0,
    max: 1e30,
    level: 'data',
    shownWhen: { option: marker },
  });

export const INTERVAL_KINDS = {
  percentile: 'Bootstrap percentile',
  'bootstrap-profile': 'Profile likelihood with a bootstrap cutoff',
  profile: 'Profile likelihood',
  wald: 'Wald',
};

export type IntervalKind = keyof typeof INTERVAL_KINDS;

export const options = {
  outcome: option.column({
    label: 'Yes/no outcome',
    help: 'A column with two values, such as case and control. The table has one row per person.',
    level: 'data',
    required: true,
  }),
  event: option.levels({
    label: 'Value that means yes',
    help: 'Odds ratios are for this outcome. It can be left empty for 0/1, no/yes or control/case.',
    of: 'outcome',
    level: 'data',
    shownWhen: { option: 'outcome' },
  }),
  value: option.columns({
    label: 'Noisy biomarker',
    help: 'Its column or, if it was measured more than once, one column per repeat. People may lack some repeats.',
    accepts: ['number'],
    level: 'data',
    required: true,
  }),
  errorVariance: errorVarianceOf('value', 'biomarker'),
  value2: furtherMarker('Second', 'value'),
  errorVariance2: errorVarianceOf('value2', 'second biomarker'),
  value3: furtherMarker('Third', 'value2'),
  errorVariance3: errorVarianceOf('value3', 'third biomarker'),
  value4: furtherMarker('Fourth', 'value3'),
  errorVariance4: errorVarianceOf('value4', 'fourth biomarker'),
  covariates: commonOptions.covariates(
    'Columns to adjust for that are known without error, such as age or sex.',
  ),
  categorical: commonOptions.categorical(),
  errorCorrelations: option.list({
    label: 'Correlations between the errors',
    help: 'One number per pair of biomarkers, in the order 1–2, 1–3, 2–3, 1–4, 2–4, 3–4. Left empty, they are estimated from repeats, or else taken as zero.',
    shownWhen: { option: 'value2' },
  }),
  interval: option.choice({
    label: 'Interval of the corrected odds ratio',
    help: 'The percentile interval suits most studies. The two profile intervals can also show that the data set no upper or lower limit. If the chosen kind cannot be found, the profile likelihood interval is given.',
    choices: INTERVAL_KINDS,
    default: 'percentile',
  }),
  resamples: option.number({
    label: 'Bootstrap resamples',
    help: 'The analysis is repeated on this many resamples of the people. More give steadier intervals.',
    default: 999,
    integer: true,
    min: 39,
    max: 20_000,
  }),
  starts: {
    ...commonOptions.starts(300),
    help: 'The search for other solutions (roots) of the correction begins from this many guesses.',
  },
};

export type Options = ValuesOf<typeof options>;
