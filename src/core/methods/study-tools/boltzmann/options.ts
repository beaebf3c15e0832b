import { commonOptions } from '@core/analysis/common-options';
import { option, when, type ValuesOf } from '@core/data/options';

const forRestricted = { shownWhen: when('machine', 'restricted') };

export const options = {
  value: option.columns({
    label: 'Mutations or symptoms',
    help: 'The columns of 0 and 1, or of no and yes, with one row per patient. Leave it empty to use all such columns.',
    level: 'data',
  }),
  subject: option.column({
    label: 'Subject',
    help: 'The column that names each patient. Leave it empty to use the first column of names, or else the row numbers.',
    level: 'data',
  }),
  machine: option.choice({
    label: 'What to look for',
    help: 'The full machine tests each pair, allowing for all other items. The restricted machine finds hidden patterns of several items.',
    level: 'basic',
    choices: {
      full: 'Pairs that occur together (full machine)',
      restricted: 'Hidden patterns (restricted machine)',
    },
    default: 'full',
  }),
  falseDiscoveryRate: option.number({
    label: 'False discovery rate',
    help: 'The share of the reported pairs that may, on average, be chance findings.',
    level: 'basic',
    default: 0.05,
    min: 0.001,
    max: 0.5,
    shownWhen: { option: 'machine', is: ['full'] },
  }),
  fewestCarriers: option.number({
    label: 'Fewest patients with an item',
    help: 'An item is left out unless at least this many patients have it and this many lack it.',
    default: 5,
    integer: true,
    min: 3,
    max: 1_000_000,
  }),
  k: { ...commonOptions.k('hidden patterns', 1, 8), ...forRestricted },
  training: option.choice({
    label: 'Training',
    help: 'Contrastive divergence only approaches the best fit. The exact likelihood finishes the climb.',
    choices: {
      exact: 'Contrastive divergence, then the exact likelihood',
      contrastive: 'Contrastive divergence alone',
    },
    default: 'exact',
    ...forRestricted,
  }),
  starts: { ...commonOptions.starts(5), ...forRestricted },
};

export type Options = ValuesOf<typeof options>;
