import { commonOptions } from '@core/analysis/common-options';
import { option, when, type Typed, type ValuesOf } from '@core/data/options';
import { panelOptions } from '@core/data/visits';

function penalty(label: string, things: string): Typed<'number', number | null> {
  return option.number({
    label,
    help: `From 0, which keeps all ${things}, to 1, which keeps none. Leave it empty to choose it from the data.`,
    default: null,
    min: 0,
    max: 1,
  });
}

export const options = {
  ...panelOptions,
  k: commonOptions.k('layers'),
  windows: option.boolean({
    label: 'Find time windows',
    help: 'Confines each feature’s pattern to the times at which it stands out. Without this, patterns span the whole follow-up, and fainter ones can be found.',
    level: 'basic',
    default: true,
  }),
  disjoint: option.choice({
    label: 'Keep layers apart',
    help: 'A subject or a feature may belong to several layers, unless you keep it to the first that takes it.',
    choices: {
      no: 'No, layers may overlap',
      subjects: 'No subject in two layers',
      features: 'No feature in two layers',
      both: 'No subject or feature in two layers',
    },
    default: 'no',
  }),
  layerRule: option.choice({
    label: 'How the number of layers is chosen',
    help: 'Layers are taken out one after another. This rule says when to stop.',
    choices: {
      elbow: 'When a further layer explains little',
      bic: 'At the lowest BIC',
      empty: 'At the first empty layer',
    },
    default: 'elbow',
  }),
  refine: option.boolean({
    label: 'Refine the groups of subjects',
    help: 'Groups subjects by k-means on their scores in all layers. Without this, each subject goes to the layer in which it scores most.',
    default: true,
  }),
  subjectGroups: option.number({
    label: 'Groups of subjects',
    help: 'Leave it empty to choose from the data or, when you fix the number of layers, to have one group for each.',
    default: null,
    integer: true,
    min: 2,
    max: 30,
    shownWhen: { option: 'refine', is: [true] },
  }),
  standardise: option.choice({
    label: 'Standardise the features',
    help: 'A layer is a departure from zero. Making the typical subject’s level zero keeps subjects without the pattern out of it.',
    choices: {
      typical: 'Subtract the typical subject’s level, and divide by the SD',
      mean: 'Subtract the mean, and divide by the SD',
      no: 'No: zero already means “no change”',
    },
    default: 'typical',
  }),
  timePoints: option.number({
    label: 'Most time points',
    help: 'When there are more distinct times than this, neighbouring ones are pooled. Left empty, up to 50 are kept, and more are pooled to about two for each visit of a subject.',
    default: null,
    integer: true,
    min: 2,
    max: 1000,
  }),
  subjectPenalty: penalty('Penalty on subjects', 'subjects'),
  featurePenalty: penalty('Penalty on features', 'features'),
  timePenalty: {
    ...penalty('Penalty on times', 'times'),
    shownWhen: when('windows', true),
  },
  smoothing: option.number({
    label: 'Smoothing',
    help: 'At 0 curves are not smoothed, and near 100,000 they are almost straight. Leave it empty to choose it for each feature.',
    default: null,
    min: 0,
    max: 1e8,
  }),
  adaptivePower: option.number({
    label: 'Power of the adaptive weights',
    help: 'Higher values shrink strong members less and weak ones more. The paper suggests 0.5, 1 or 2.',
    default: 1,
    min: 0,
    max: 2,
  }),
  ebicWeight: option.number({
    label: 'Caution in selecting',
    help: 'The weight of the extended BIC for subjects and times, from 0 for the ordinary BIC to 1 for the fewest members.',
    default: 0.5,
    min: 0,
    max: 1,
  }),
  tuningRounds: option.number({
    label: 'Rounds of tuning',
    help: 'The penalties of a layer are chosen again at most this many times, and then held.',
    default: 5,
    integer: true,
    min: 1,
    max: 50,
  }),
  iterations: commonOptions.iterations(200),
};

export type Options = ValuesOf<typeof options>;
