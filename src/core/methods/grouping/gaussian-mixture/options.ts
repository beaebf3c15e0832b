import { groupCountOption } from '@core/families/grouping/search';
import { commonOptions } from '@core/analysis/common-options';
import { componentsOption } from '@core/families/matrices/space';
import { option, type ValuesOf } from '@core/data/options';
import { NO_PRIOR, type Prior } from './em';
import { FORMS, type Form } from './forms';

const formChoices = Object.fromEntries(
  Object.entries(FORMS).map(([form, meaning]) => [form, `${form}: ${meaning}`]),
) as Record<Form, string>;

const priorOption = (label: string, help: string, usual: number) =>
  option.number({
    label,
    help,
    default: usual,
    min: 0,
    max: 1000,
    shownWhen: { option: 'prior', is: [true] },
  });

export const options = {
  k: groupCountOption,
  covariance: option.choice({
    label: 'Shape of the groups',
    help: 'Whether groups may differ in volume, shape and tilt. Leave empty to try every form and keep the best by BIC.',
    choices: formChoices,
    default: null,
  }),
  components: componentsOption,
  prior: option.boolean({
    label: 'Steady small groups with a prior',
    help: 'Gives the most probable (MAP) fit under a weak prior, which keeps a group of a few samples from collapsing. For small cohorts.',
    default: false,
  }),
  priorSpread: priorOption(
    'Prior spread',
    'Each group’s sums of squares gain this many times the covariance of all samples (2Ψ).',
    1,
  ),
  priorDegrees: priorOption(
    'Prior degrees of freedom',
    'Each group’s covariance is divided by its size plus this number (2α − m).',
    0,
  ),
  priorCentre: priorOption(
    'Prior pull to the centre',
    'Each group’s mean is drawn to the overall mean as if by this many samples (η).',
    0,
  ),
  priorMembers: priorOption(
    'Prior members',
    'Each group’s share is estimated as if it had this many more samples (γ − 1).',
    0,
  ),
  starts: commonOptions.starts(12),
  iterations: commonOptions.iterations(1000),
};

export type Options = ValuesOf<typeof options>;

export function priorOf(given: Options): Prior {
  if (!given.prior) return NO_PRIOR;
  return {
    members: given.priorMembers,
    centre: given.priorCentre,
    degrees: given.priorDegrees,
    spread: given.priorSpread,
  };
}
