import { commonOptions } from '@core/analysis/common-options';
import { option, when, type ValuesOf } from '@core/data/options';
import { sequenceOptions } from '@core/data/sequences';

export const ESTIMATORS = {
  adjusted: 'Held-out likelihood, allowing for common and rare codes',
  density: 'Density rule of the paper (ALG2)',
  llci: 'Held-out likelihood after reassignment (LLCI)',
  llsc: 'Held-out likelihood of spectral groups (LLSC)',
  hdbscan: 'Hierarchical density (HDBS)',
  eigengap: 'Largest eigenvalue gap (MEGH)',
  caic: 'Penalised likelihood (CAIC)',
};
export type Estimator = keyof typeof ESTIMATORS;

const forEvents = { shownWhen: when('countMatrix', false) };
const exponent = (label: string, help: string, value: number) =>
  option.number({ label, help, default: value, min: 0, max: 1 });

export const options = {
  subject: { ...sequenceOptions.subject, required: false, ...forEvents },
  time: { ...sequenceOptions.time, ...forEvents },
  value: option.columns({
    label: 'Code',
    help: 'The one column that holds each event’s diagnosis, treatment or other code.',
    level: 'data',
    required: true,
    ...forEvents,
  }),
  countMatrix: option.boolean({
    label: 'The file holds counts of transitions',
    help: 'Each row starts with a code and counts how often each column’s code came next.',
    level: 'data',
    default: false,
  }),
  k: commonOptions.k('kinds of code', 1, 50),
  estimator: option.choice({
    label: 'How to choose the number',
    help: 'All are computed and shown. Only the first allows the codes of one kind to differ in how common they are.',
    choices: ESTIMATORS,
    default: 'adjusted',
  }),
  poolBelow: option.number({
    label: 'Pool codes seen fewer times than',
    help: 'Rarer codes are treated as one code, since a few events cannot show how a code behaves.',
    level: 'basic',
    default: 1,
    integer: true,
    min: 1,
    max: 1_000_000,
  }),
  skipRepeats: option.boolean({
    label: 'Ignore repeats of a code',
    help: 'Leaves out transitions from a code to itself, such as repeat prescriptions.',
    default: false,
  }),
  starts: commonOptions.starts(5),
  rank: option.number({
    label: 'Rank of the embedding',
    help: 'How many singular values the density rule uses. Leave it empty to use all above the threshold.',
    default: null,
    integer: true,
    min: 1,
    max: 50,
  }),
  leaveOutliers: option.boolean({
    label: 'Leave outlying codes unassigned',
    help: 'Codes outside every dense neighbourhood stay unassigned, and do not join the nearest.',
    default: false,
    shownWhen: { option: 'estimator', is: ['density'] },
  }),
  radiusExponent: exponent(
    'Radius exponent (a)',
    'Larger values widen the neighbourhoods of the density rule.',
    0.9,
  ),
  sizeExponent: exponent(
    'Size exponent (b)',
    'Larger values make the density rule ask for more codes in a kind.',
    0.1,
  ),
  thresholdExponent: exponent(
    'Threshold exponent (c)',
    'Larger values keep fewer singular values in the embedding.',
    0.75,
  ),
};

export type Options = ValuesOf<typeof options>;
