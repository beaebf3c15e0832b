import { commonOptions } from '@core/analysis/common-options';
import { compactSpaceOptions } from '@core/families/grouping/compact-space';
import { option, when, type ValuesOf } from '@core/data/options';

const forGroups = { shownWhen: when('target', 'samples') };
const forSampler = { shownWhen: when('target', 'parabola', 'event', 'integral') };

export const options = {
  weights: option.column({
    label: 'Sampling weights',
    help: 'A clinical column that says how much each sample stands for. Leave empty to weigh all samples equally.',
    level: 'data',
    accepts: ['number'],
  }),
  k: commonOptions.k('groups', 1, 50),
  choice: option.choice({
    label: 'How the number is chosen',
    help: 'The lowest criterion, as in the paper, often adds a needless group. The cautious rule takes the fewest groups that no larger number clearly beats.',
    choices: { cautious: 'Cautiously', lowest: 'The lowest criterion' },
    default: 'cautious',
    ...forGroups,
  }),
  ...compactSpaceOptions,
  starts: commonOptions.starts(10),
  iterations: { ...commonOptions.iterations(1000), ...forGroups },
  target: option.choice({
    label: 'What to approximate',
    help: 'Your samples, to find groups; or a formula, to estimate a small probability or an integral by simulation. A formula does not use the data file.',
    choices: {
      samples: 'The samples',
      parabola: 'The paper’s rare event',
      event: 'The chance that a condition holds',
      integral: 'The integral of a formula',
    },
    default: 'samples',
  }),
  formula: option.text({
    label: 'Formula',
    help: 'In x1, x2 and so on. A condition such as x1 + x2 > 4 is on independent standard normal variables; a formula to integrate, such as exp(-x1^2), must never be negative.',
    required: true,
    shownWhen: { option: 'target', is: ['event', 'integral'] },
  }),
  boundary: option.number({
    label: 'Boundary of the event',
    help: 'The paper’s event is that x2 + 0.1 x1² reaches this value. Higher is rarer.',
    default: 1.5,
    min: -10,
    max: 20,
    shownWhen: { option: 'target', is: ['parabola'] },
  }),
  sampler: option.choice({
    label: 'Points used in each round',
    help: 'Refitting on all the points so far is steadier than on the latest batch alone.',
    choices: { cumulative: 'All so far', iterative: 'The latest batch' },
    default: 'cumulative',
    ...forSampler,
  }),
  rounds: option.number({
    label: 'Rounds',
    help: 'How many times a batch is drawn and the mixture refitted.',
    default: 7,
    integer: true,
    min: 1,
    max: 50,
    ...forSampler,
  }),
  batch: option.number({
    label: 'Points per round',
    help: 'How many times the formula is evaluated in each round.',
    default: 1000,
    integer: true,
    min: 100,
    max: 100_000,
    ...forSampler,
  }),
  finalBatch: option.number({
    label: 'Points in the last batch',
    help: 'These are drawn from the final mixture, only to sharpen the estimate.',
    default: 1700,
    integer: true,
    min: 100,
    max: 1_000_000,
    ...forSampler,
  }),
  breadth: option.number({
    label: 'Breadth of the first batch',
    help: 'At 1, the first points have a standard deviation of about 2 around zero. Raise it when too few of them reach the event.',
    default: 1,
    min: 1e-6,
    max: 1e6,
    ...forSampler,
  }),
};

export type Options = ValuesOf<typeof options>;
