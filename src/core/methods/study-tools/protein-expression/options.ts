import { chainOptions } from '@core/analysis/blocks/chain-sections';
import { commonOptions } from '@core/analysis/common-options';
import { option, when, type ValuesOf } from '@core/data/options';

export const FAMILY_NAMES = {
  normal: 'Normal',
  'skew-normal': 'Skew-normal',
  t: 'Student’s t',
  'skew-t': 'Skew-t',
  hyperbolic: 'Generalised hyperbolic',
};

const column = (label: string, help: string) => option.column({ label, help, level: 'data' });
const forEstimators = (...is: string[]) => ({ shownWhen: when('estimator', ...is) });
const forScores = forEstimators('moderated', 'minque', 'missing');
const forBootstraps = forEstimators('bootstrap', 'regression');

export const options = {
  protein: column('Protein', 'The column that names each row’s protein.'),
  peptide: column('Peptide', 'The column that holds each row’s peptide sequence or name.'),
  light: column('Light intensity', 'The intensity in the light sample. Zero means not measured.'),
  heavy: column(
    'Heavy intensity',
    'The intensity in the heavy sample. Ratios are heavy over light.',
  ),
  occurrence: column(
    'Occurrence',
    'Rows of one peptide with the same value here are scans of one elution peak. Without it, each row is a peak of its own.',
  ),
  experiment: column(
    'Experiment',
    'If the file holds several experiments, the column that names them.',
  ),
  experiments: option.levels({
    label: 'Experiments to analyse',
    help: 'Choose one, or several that are replicates of the same comparison.',
    of: 'experiment',
    level: 'data',
    shownWhen: { option: 'experiment' },
  }),
  swapped: option.levels({
    label: 'Experiments with swapped labels',
    help: 'Replicates in which the two samples had the opposite labels. Their ratios are inverted.',
    of: 'experiment',
    level: 'data',
    shownWhen: { option: 'experiment' },
  }),
  estimator: option.choice({
    label: 'How to estimate each ratio',
    help: 'The moderated estimate borrows precision from all proteins, which keeps its intervals and false discovery rate honest. The others follow the thesis.',
    level: 'basic',
    choices: {
      moderated: 'Moderated weighted mean (recommended)',
      minque: 'Each protein’s own variances (MINQUE)',
      bootstrap: 'Weighted bootstrap of peak areas',
      regression: 'Bootstrap adjusted for peptide properties',
      missing: 'Models for missing values',
      replicates: 'Bayesian pooling of replicates',
    },
    default: 'moderated',
  }),
  callBy: option.choice({
    label: 'How to call a protein changed',
    help: 'Leave empty to use the list’s rate with the moderated and missing-value estimates, and each protein’s local rate with the others.',
    choices: {
      list: 'False discovery rate of the list (q-value)',
      local: 'Local false discovery rate',
      bend: 'The bend in the sorted local rates',
    },
    default: null,
  }),
  rate: option.number({
    label: 'False discovery rate',
    help: 'The share of false calls that you accept. Leave empty for 0.05 in the list, or a local rate of 0.1.',
    level: 'basic',
    default: null,
    min: 0.0001,
    max: 0.5,
  }),
  centre: option.boolean({
    label: 'Correct for unequal mixing',
    help: 'Shifts the ratios so that the median protein is unchanged. Turn it off if most proteins should change, as in a pull-down.',
    level: 'basic',
    default: true,
  }),
  logged: option.boolean({
    label: 'Intensities are log2 already',
    help: 'Turn this on if the two intensity columns hold base-2 logarithms.',
    default: false,
  }),
  time: option.column({
    label: 'Scan time',
    help: 'Orders the scans of a peak. Without it they are taken as evenly spaced, in the file’s order.',
  }),
  signalToNoise: option.column({
    label: 'Signal-to-noise ratio',
    help: 'Picks the best scan of a peak. Without it, the scan with the highest total intensity is the best.',
  }),
  peakRatio: option.choice({
    label: 'Ratio of a peak with several scans',
    help: 'Leave empty to use the best scan with MINQUE, and the smoothed areas otherwise.',
    choices: { area: 'Smoothed areas', best: 'The best scan' },
    default: null,
  }),
  nullModel: option.choice({
    label: 'Distribution of unchanged proteins',
    help: 'The shape fitted to the central z-scores, for the local false discovery rate. Leave empty for skew-normal with MINQUE, and normal otherwise.',
    choices: { normal: FAMILY_NAMES.normal, 'skew-normal': FAMILY_NAMES['skew-normal'] },
    default: null,
    ...forScores,
  }),
  overallModel: option.choice({
    label: 'Distribution of all proteins',
    help: 'The shape fitted to all z-scores, for the local false discovery rate.',
    choices: { ...FAMILY_NAMES, compare: 'Fit all, and choose by BIC' },
    default: 'hyperbolic',
    ...forScores,
  }),
  componentsBy: option.choice({
    label: 'Choose one or two components by',
    help: 'The bootstrap likelihood-ratio test refits 250 simulated data sets, so it takes longer.',
    choices: { bic: 'BIC', test: 'Bootstrap likelihood-ratio test' },
    default: 'bic',
    ...forScores,
  }),
  filter: option.boolean({
    label: 'Leave out unreliable pairs',
    help: 'In proteins with 20 or more intensity pairs, leaves out those far from the main cloud. It also removes about a tenth of sound pairs.',
    default: true,
    ...forBootstraps,
  }),
  resamples: option.number({
    label: 'Resamples',
    help: 'First-stage resamples of each protein. More give finer p-values and take longer.',
    default: 200,
    integer: true,
    min: 50,
    max: 10_000,
    ...forBootstraps,
  }),
  covariates: {
    ...commonOptions.covariates(
      'Numeric properties of peptides, such as charge, trypticity, length and search score. Leave empty to use those that the file has.',
    ),
    level: 'advanced' as const,
    ...forEstimators('regression'),
  },
  fraction: option.column({
    label: 'Fraction or run',
    help: 'Peptides seen in the same fraction or run are compared side by side. Without it, the occurrence is used.',
    ...forEstimators('missing'),
  }),
  tails: option.choice({
    label: 'Distribution of peptide ratios',
    help: 'The t distribution gives less weight to outlying measurements.',
    choices: { t: 'Multivariate t', normal: 'Multivariate normal' },
    default: 't',
    ...forEstimators('missing'),
  }),
  draws: option.number({
    label: 'Posterior draws',
    help: 'The number of draws behind the interval of each single-peptide protein.',
    default: 100_000,
    integer: true,
    min: 1000,
    max: 1_000_000,
    ...forEstimators('missing'),
  }),
  chains: { ...chainOptions.chains(4), ...forEstimators('replicates') },
  sweeps: { ...chainOptions.sweeps(12_000), ...forEstimators('replicates') },
};

export type Options = ValuesOf<typeof options>;
