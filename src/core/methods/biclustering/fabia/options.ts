import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';
import { LARGEST_ALPHA } from './penalty';

export const options = {
  k: {
    ...commonOptions.k('biclusters', 1, 50),
    help: 'Leave empty to choose from the data, or give a number or a range such as 5:10. Biclusters that turn out empty are dropped, so there may be fewer.',
  },
  variant: option.choice({
    label: 'How to keep biclusters small',
    help: 'FABIA penalises every feature that a bicluster uses. FABIAS holds all biclusters to one level of sparseness. The refined algorithm only starts from either, so they differ most under the plain one.',
    choices: { fabia: 'By a penalty (FABIA)', fabias: 'By a fixed sparseness (FABIAS)' },
    default: 'fabia',
  }),
  alpha: option.number({
    label: 'Sparseness penalty',
    help: 'Leave empty to choose it from the data. With the plain algorithm, larger values give biclusters with fewer features; the refined one only starts from that fit. The scale is that of alpha in the R package fabia.',
    default: null,
    min: 0,
    max: LARGEST_ALPHA,
    shownWhen: { option: 'variant', is: ['fabia'] },
  }),
  sparseness: option.number({
    label: 'Sparseness',
    help: 'Near 0 a bicluster may use every feature, and near 1 only a few. The refined algorithm only starts from this.',
    default: 0.6,
    min: 0,
    max: 0.99,
    shownWhen: { option: 'variant', is: ['fabias'] },
  }),
  algorithm: option.choice({
    label: 'Algorithm',
    help: 'The refined algorithm goes on to drop biclusters that the data do not support, merge duplicates and weigh each member. The plain one stops where the paper does.',
    choices: { refined: 'Refined', plain: 'Plain, as in the paper' },
    default: 'refined',
  }),
  sampleThreshold: option.number({
    label: 'Score that a sample needs',
    help: 'The lowest score of a member sample, where a typical score is 1. Raise it for biclusters with fewer samples.',
    default: 0.5,
    min: 0.05,
    max: 5,
  }),
  loadingExponent: option.number({
    label: 'Extra sparseness of features',
    help: 'Raise it above 0 for very sparse data, such as copy numbers, so that weak features are penalised more than strong ones (spl in the paper).',
    default: 0,
    min: 0,
    max: 2,
    shownWhen: { option: 'variant', is: ['fabia'] },
  }),
  factorExponent: option.number({
    label: 'Extra sparseness of samples',
    help: 'Raise it above 0.5 when each bicluster should hold very few samples (spz in the paper).',
    default: 0.5,
    min: 0.5,
    max: 2,
  }),
  starts: commonOptions.starts(2),
  iterations: commonOptions.iterations(500),
};

export type FabiaOptions = ValuesOf<typeof options>;
