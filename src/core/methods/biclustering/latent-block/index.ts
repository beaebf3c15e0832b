import { defineMethod } from '@core/analysis/method';
import { checkerboard } from './figures';
import { fit, predict } from './fit';
import { readInput, type Input } from './input';
import { options } from './options';
import { sections } from './sections';
import { PAPER_DESIGN, QUICK_DESIGN, simulateCheckerboard } from './simulate';
import { finding, methodsParagraph } from './wording';

const REFIT = { starts: 3, iterations: 30 };

function recommend({ kind, codings }: Input): string | null {
  if (kind === 'binary') return 'The values are yes or no, which this method models as such.';
  if (kind !== 'real') return 'The values look like counts, which this method takes as they are.';
  return codings.length > 0 ? 'It allows for your covariates while it finds the groups.' : null;
}

export default defineMethod({
  id: 'latent-block',
  family: 'biclustering',
  title: 'Latent block model',
  question:
    'Can my samples and genes be cut into a checkerboard, once age, sex or batch is allowed for?',
  whenToUse:
    'For yes/no data or counts, or when covariates must be allowed for. Every sample and every feature goes into exactly one group.',
  rank: 2,
  pattern: ['99911144', '99911144', '11188811', '11188811', '11188811', '44411199', '44411199'],
  references: [
    'Vu D, Aitkin M (2015). Variational algorithms for biclustering models. Computational Statistics & Data Analysis 89:12–24.',
  ],
  departures: [
    'Measurements are standardised, and counts have offsets for feature level and sample depth. Without these, groups mostly reflect baselines. The paper’s model is an option.',
    'Counts that vary more than Poisson counts are logged and treated as measurements, unless the count model is asked for.',
    'Yes/no data have a free logit per block. The paper’s additive logits, an option, cannot express a checkerboard.',
    'The default is fixed-point updates from k-means starts, as random starts stall. The paper’s minorise-maximise update and random starts are options.',
    'Feature memberships are updated from the new sample memberships, so that the bound cannot fall. Scores are shifted to be at most zero, which lets one minoriser serve every kind of value.',
    'The paper does not define BIC. Ours is −2 × bound + parameters × ln(cells), and the reported log-likelihood is that bound. An automatic search stops after two larger numbers fail to lower it, and passes over fits with an empty group.',
    'Covariates describe samples. The paper also allows covariates of features and of single cells, for which no file is read.',
    'Slopes for yes/no data and counts have a small ridge, and missing values are skipped.',
  ],
  shapes: ['matrix'],
  options,
  read: readInput,
  recommend,
  fit,
  predict,
  neededFeatures: (model) => model.featureIds,
  checks: {
    kind: 'gaussian-null',
    takesAsCount: ({ kind }) => kind === 'count' || kind === 'logged-count',
    refitOptions(given, { summary, model }) {
      const count = Number(summary?.featureGroups);
      return {
        ...given,
        featureGroups: [count, count],
        values: model.kind,
        starts: Math.min(given.starts, REFIT.starts),
        iterations:
          given.update === 'mm' ? given.iterations : Math.min(given.iterations, REFIT.iterations),
        bootstrap: 0,
      };
    },
  },
  finding,
  sections,
  heatmap: (result) => checkerboard(result),
  methodsParagraph,
  simulate(random, size) {
    if (size === 'paper') return simulateCheckerboard(PAPER_DESIGN, random).simulation;
    const { simulation } = simulateCheckerboard(QUICK_DESIGN, random);
    return { ...simulation, options: { k: [1, 4], starts: 2, bootstrap: 20 } };
  },
});
