import { chainOptions } from '@core/analysis/blocks/chain-sections';
import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';
import { visitOptions } from '@core/data/visits';

const ANY_NUMBER = { min: -1e15, max: 1e15 };

export const options = {
  ...visitOptions,
  covariates: commonOptions.covariates(
    'What was known at the start, such as age and sex. It sharpens the predictions, and allows them for subjects who were never measured.',
  ),
  categorical: commonOptions.categorical(),
  at: option.number({
    label: 'Time to predict at',
    help: 'Each subject’s value is predicted at this time, counted as the visits’ times are. Leave it empty for the median time of the last visits.',
    level: 'data',
    default: null,
    ...ANY_NUMBER,
  }),
  followUpEnd: option.column({
    label: 'End of follow-up',
    help: 'A column with the time at which each subject’s follow-up ended. The prediction is made then, unless the time given above comes first.',
    accepts: ['number'],
    level: 'data',
  }),
  threshold: option.number({
    label: 'Clinical threshold',
    help: 'Gives each subject’s chance of a measurement at or beyond this value, and the share of the cohort that reaches it.',
    level: 'data',
    default: null,
    ...ANY_NUMBER,
  }),
  direction: option.choice({
    label: 'Side of the threshold',
    help: 'Whether high or low values are the concern.',
    choices: { above: 'At or above it', below: 'At or below it' },
    default: 'above',
    level: 'data',
    shownWhen: { option: 'threshold' },
  }),
  diagnosed: option.column({
    label: 'Already diagnosed',
    help: 'A column with 1 for subjects known to have the outcome and 0 for the rest. They count as cases whatever is predicted.',
    accepts: ['number'],
    level: 'data',
    shownWhen: { option: 'threshold' },
  }),
  k: commonOptions.k('groups'),
  smallestCluster: option.number({
    label: 'Smallest cluster that counts',
    help: 'Clusters with fewer subjects are not counted when the number of groups is chosen. Leave it empty for 1% of the subjects, and at least 3.',
    default: null,
    integer: true,
    min: 1,
    max: 1_000_000,
  }),
  mixture: option.choice({
    label: 'Model',
    help: 'The enriched mixture groups subjects by their course. The ordinary one lets covariates drive the groups, and is for comparison, as is the single model.',
    choices: {
      enriched: 'Enriched Dirichlet process mixture',
      ordinary: 'Ordinary Dirichlet process mixture',
      single: 'One mixed model for everyone',
    },
    default: 'enriched',
  }),
  curve: option.choice({
    label: 'Shape over time',
    help: 'Thin-plate splines bend as much as the data ask. B-splines are stiffer, and straight lines suit very sparse data.',
    choices: {
      'thin-plate': 'Penalised thin-plate spline',
      'b-spline': 'Cubic B-spline with two knots',
      linear: 'Straight line',
    },
    default: 'thin-plate',
  }),
  knots: option.number({
    label: 'Knots',
    help: 'The most places at which the curve can bend. The penalty keeps it smooth, so the number matters little.',
    default: 20,
    integer: true,
    min: 3,
    max: 50,
    shownWhen: { option: 'curve', is: ['thin-plate'] },
  }),
  chains: chainOptions.chains(4),
  sweeps: chainOptions.sweeps(5000),
  burnIn: option.number({
    label: 'Share of sweeps discarded',
    help: 'The first part of each chain still reflects where it started, and is not used.',
    default: 0.2,
    min: 0,
    max: 0.9,
  }),
};

export type Options = ValuesOf<typeof options>;

/** Asking for one group means one model for everyone. */
export function mixtureOf({ mixture, k }: Options): Options['mixture'] {
  return k?.[1] === 1 ? 'single' : mixture;
}
