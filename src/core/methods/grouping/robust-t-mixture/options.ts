import { commonOptions } from '@core/analysis/common-options';
import { option, type ValuesOf } from '@core/data/options';

const penalty = (label: string, help: string) =>
  option.number({ label, help, default: null, min: 0, max: 1e9 });

export const options = {
  k: commonOptions.k('groups', 1, 12),
  distribution: option.choice({
    label: 'Shape of each group',
    help: 'Heavy tails give noisy or extreme samples less say. Normal tails treat every sample alike.',
    choices: { t: 'Heavy tails (Student’s t)', gaussian: 'Normal tails' },
    default: 't',
  }),
  resamples: option.number({
    label: 'Resamples for ranking genes',
    help: 'Genes are ranked by how often they are selected in half-size resamples. With 0, the ranking is skipped and one fit to all genes is reported.',
    default: 100,
    integer: true,
    min: 0,
    max: 10_000,
  }),
  keepAbove: option.number({
    label: 'Share of resamples needed to keep a gene',
    help: 'A gene is kept when it is selected in at least this share of the resamples.',
    default: 0.7,
    min: 0.01,
    max: 1,
  }),
  resamplePenalty: option.choice({
    label: 'Penalties in the resamples',
    help: 'The same penalties are stricter on half the samples, and keep fewer genes. Scaled ones are as strict as on the whole data. Automatic uses the same ones unless they wipe out the groups.',
    choices: { automatic: 'Automatic', same: 'The same', scaled: 'Scaled to the resample’s size' },
    default: 'automatic',
  }),
  locationPenalty: penalty(
    'Penalty on differences in level',
    'Larger values select fewer genes for their level. Leave empty to choose it by BIC.',
  ),
  scalePenalty: penalty(
    'Penalty on differences in spread',
    'Larger values select fewer genes for their spread. Leave empty to choose it by BIC.',
  ),
  gridSize: option.number({
    label: 'Values tried for each penalty',
    help: 'More values tune the selection of genes more finely, and take longer.',
    default: 6,
    integer: true,
    min: 2,
    max: 30,
  }),
  bicFrom: option.choice({
    label: 'What BIC is computed from',
    help: 'The penalised likelihood, as in the original paper, lets in many noise genes when the groups are far apart.',
    choices: { likelihood: 'The likelihood', penalised: 'The penalised likelihood' },
    default: 'likelihood',
  }),
  scaling: option.choice({
    label: 'How genes are standardised',
    help: 'Robust scaling stops a few extreme samples from making every gene look informative.',
    choices: { robust: 'By a one-group fit', standard: 'By mean and standard deviation' },
    default: 'robust',
  }),
  starts: commonOptions.starts(10),
  iterations: commonOptions.iterations(500),
};

export type Options = ValuesOf<typeof options>;
