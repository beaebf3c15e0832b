import { commonOptions } from '@core/analysis/common-options';
import { cohortOptions } from '@core/families/subtyping/cohort';
import { option, type ValuesOf } from '@core/data/options';

export const options = {
  ...cohortOptions,
  division: option.choice({
    label: 'How patients are divided',
    help: 'Where the outcome changes gradually with the genes, the likeliest subtype is the same for most patients and says little. Ranges of one gene score then predict better.',
    choices: {
      likeliest: 'By the likeliest subtype of the mixture',
      ranges: 'Into ranges of one gene score',
      predictive: 'By whichever of these predicts better',
    },
    default: 'likeliest',
  }),
  loss: option.choice({
    label: 'Protection against unusual outcomes',
    help: 'For a measured outcome with outliers or a long tail, the adaptive Huber loss stops a few samples from forming a subtype of their own.',
    choices: {
      squared: 'None (least squares)',
      'adaptive-huber': 'Adaptive Huber loss',
      huber: 'Huber loss',
      'median-truncated': 'Median-truncated loss',
    },
    default: 'squared',
    shownWhen: { option: 'outcome' },
  }),
  penalty: option.choice({
    label: 'How genes are selected',
    help: 'The group penalty keeps or drops a gene for all subtypes at once, and keeps correlated genes together. The lasso gives shorter lists.',
    choices: { group: 'Group lasso with ridge', lasso: 'Lasso' },
    default: 'group',
  }),
  lambda: option.number({
    label: 'Strength of the penalty',
    help: 'Larger values keep fewer genes; 0.02 to 0.3 is usual. Leave empty to choose it by cross-validation.',
    default: null,
    min: 0.001,
    max: 10,
  }),
  mixing: option.number({
    label: 'Share of the penalty that drops genes',
    help: 'The rest only shrinks them, which spreads weight over correlated genes. Empty means 1 for the lasso and 0.5 for the group penalty, or 0.01 if a much longer list of genes predicts better.',
    default: null,
    min: 0.01,
    max: 1,
  }),
  refit: option.choice({
    label: 'Refit the selected genes without the penalty',
    help: 'This predicts better when a few genes matter a lot, and worse when many matter a little.',
    choices: { auto: 'When cross-validation favours it', always: 'Always', never: 'Never' },
    default: 'auto',
  }),
  bootstraps: option.number({
    label: 'Resamples for gene selection frequencies',
    help: 'The genes are selected again in this many resamples, to show which are dependable. Use 500 for a paper, or 0 to skip it.',
    default: 50,
    integer: true,
    min: 0,
    max: 10_000,
  }),
  starts: commonOptions.starts(3),
  iterations: commonOptions.iterations(500),
};

export type Options = ValuesOf<typeof options>;

export function mixingOf({ mixing, penalty }: Options): number {
  return mixing ?? (penalty === 'group' ? 0.5 : 1);
}

/** Mostly ridge, for a signal that is spread thinly over many genes. */
export const DIFFUSE_MIXING = 0.01;

export const isDiffuse = (options: Options, mixing: number): boolean =>
  mixing !== mixingOf(options);

export function triesDiffuse({ mixing, lambda, penalty, refit }: Options): boolean {
  return mixing === null && lambda === null && penalty === 'group' && refit !== 'always';
}
