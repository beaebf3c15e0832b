import { groupsFinding } from '@core/families/matrices/group-sections';
import { counted, listed } from '@core/data/text';
import { CLEAR_CONTRAST } from './blocks';
import type { Kind } from './families';
import type { Described } from './fit';

const MODELS: Record<Kind, string> = {
  real: 'Gaussian',
  binary: 'Bernoulli',
  count: 'zero-inflated Poisson',
  'logged-count': 'Gaussian',
};
const BASELINES: Record<Kind, string> = {
  real: 'Each feature was standardised.',
  binary: '',
  count: 'Feature levels and sample depths entered as fixed offsets.',
  'logged-count':
    'Counts were first divided by sample depth, and each feature was then standardised.',
};

export function finding({ fit, input }: Described): string {
  const { groups, biclusters = [], model } = fit;
  if (!groups || fit.k === 1) {
    const advice =
      input.ks.length > 1
        ? ' If you expected groups, keep only the most variable features or check their preparation; a small study can also miss them.'
        : '';
    return `The ${counted(input.matrix.sampleIds.length, 'sample')} form one group, so there is no checkerboard.${advice}`;
  }
  const features = `The ${counted(model.w.rows, 'feature')} form ${counted(model.w.columns, 'group')}`;
  const found = biclusters.length > 0 ? counted(biclusters.length, 'bicluster') : 'no biclusters';
  return `${groupsFinding(groups)} ${features}, and the blocks that stand out make ${found}.`;
}

export function methodsParagraph({ fit, input, options }: Described): string {
  const { kind, codings, sharedSlopes, additive, w } = fit.model;
  const { grid, checks } = fit.details;
  const covariates = listed(
    codings.map(({ column }) => column),
    Infinity,
  );
  const update = options.update === 'mm' ? 'minorise-maximise' : 'fixed-point';
  const start = options.startFrom === 'kmeans' ? 'k-means start' : 'random start';
  const size = `${counted(fit.k, 'sample group')} and ${counted(w.columns, 'feature group')}`;
  return [
    `Samples and features were grouped together by a ${MODELS[kind]} latent block model (Vu and Aitkin, 2015)${additive ? ' with additive logits' : ''}.`,
    kind === 'logged-count' ? 'The values modelled were log2(1 + count).' : '',
    options.baselines ? BASELINES[kind] : '',
    covariates &&
      `Each ${sharedSlopes ? 'feature group' : 'feature'} had its own slopes on ${covariates}.`,
    input.gaps > 0 ? 'Missing values were left out of the likelihood.' : '',
    `The model was fitted by variational EM with ${update} updates, continuing the best of ${counted(options.starts, start)}.`,
    grid.length > 1
      ? `BIC, computed from the variational lower bound, was compared over ${grid.length} combinations of numbers of groups; the fit with ${size} is reported.`
      : `The model was set to have ${size}.`,
    `Blocks at least ${CLEAR_CONTRAST} standard deviations from their features’ median level were joined into biclusters.`,
    checks.length > 0
      ? `The fit was compared with ${counted(options.bootstrap, 'matrix', 'matrices')} simulated from it.`
      : '',
  ]
    .filter(Boolean)
    .join(' ');
}
