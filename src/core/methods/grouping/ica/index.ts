import { commonOptions } from '@core/analysis/common-options';
import {
  contrastOption,
  independentFit,
  independentSections,
  whiten,
  type IndependentDetails,
} from '@core/families/grouping/independent';
import { predictLinear, type LinearModel } from '@core/families/grouping/loadings';
import { MAP_CHECKS, shortfallWarnings } from '@core/families/grouping/maps';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { bestStart } from '@core/analysis/search/starts';
import { defineMethod } from '@core/analysis/method';
import type { MapFit } from '@core/analysis/results';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { counted } from '@core/data/text';
import { nonNormality } from '@core/models/independence';
import { matrixOf, rowsOf, type Matrix } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { indices, sum, sumOfSquares } from '@core/numeric/vector';
import { decorrelate, haveSameComponents, unmix } from './unmix';

const ALGORITHMS = { fastica: 'FastICA', infomax: 'Infomax', easi: 'EASI' };

const options = {
  k: commonOptions.k('components', 1, 100),
  algorithm: option.choice({
    label: 'Algorithm',
    help: 'All three seek the same components. FastICA is the quickest; try another if it does not converge.',
    choices: ALGORITHMS,
    default: 'fastica',
  }),
  contrast: contrastOption,
  starts: commonOptions.starts(20),
  iterations: commonOptions.iterations(2000),
};
type Options = ValuesOf<typeof options>;

const startTask = defineTask(
  'ica/start',
  ({ signals, given }: { signals: Matrix; given: Options }, _: TaskItem, { random }) => {
    const start = decorrelate(matrixOf(signals.rows, signals.rows, () => random.normal()));
    const found = unmix(signals, start, given);
    const scores = rowsOf(multiply(found.unmixing, signals)).map((source) => {
      const spread = Math.sqrt(sumOfSquares(source) / source.length);
      return nonNormality(
        source.map((value) => value / spread),
        given.contrast,
      );
    });
    return { ...found, objective: sum(scores) };
  },
);

async function fit(
  { matrix }: Samples,
  given: Options,
  context: Context,
): Promise<MapFit<LinearModel, IndependentDetails>> {
  const whitened = whiten(matrix, given.k);
  const items = indices(given.starts).map((start) => ({ key: `${start}` }));
  const starts = await context.map(startTask, { signals: whitened.signals, given }, items);
  const settled = starts.filter(({ converged }) => converged);
  const { best } = bestStart(settled.length > 0 ? settled : starts);
  const { unmixing, converged } = best ?? starts[0];
  const agreeing = starts.filter((start) => haveSameComponents(start.unmixing, unmixing));
  return {
    ...independentFit(matrix, whitened, unmixing, given.contrast, 'IC'),
    converged,
    warnings: shortfallWarnings(given.k, unmixing.rows),
    summary: { startsAtBest: agreeing.length },
  };
}

export default defineMethod({
  id: 'ica',
  family: 'grouping',
  title: 'Independent components (ICA)',
  question: 'Which separate processes are mixed together in my samples?',
  whenToUse:
    'When several unrelated influences, such as a cell type and a batch, are blurred together in the principal components.',
  rank: 72,
  pattern: ['000070009', '000700990', '009999000', '099070000', '900700000', '007000000'],
  references: [
    'Hyvärinen A (1999). Fast and robust fixed-point algorithms for independent component analysis. IEEE Transactions on Neural Networks 10:626–634.',
    'Lee T-W, Girolami M, Sejnowski TJ (1999). Independent component analysis using an extended infomax algorithm for mixed subgaussian and supergaussian sources. Neural Computation 11:417–441.',
    'Cardoso J-F, Laheld BH (1996). Equivariant adaptive source separation. IEEE Transactions on Signal Processing 44:3017–3030.',
  ],
  departures: [
    'Infomax and EASI take each step on all the samples, and switch between heavy and light tails for each component.',
    'The components are independent across samples, not across features.',
  ],
  shapes: ['matrix'],
  options,
  read: (data) => readSamples(data, { fewestSamples: 8 }),
  fit,
  predict: predictLinear,
  neededFeatures: (model) => model.projection.featureIds,
  unconverged: 'Ask for fewer components, or try another algorithm.',
  checks: MAP_CHECKS,
  finding: ({ fit, options }) =>
    `The samples were unmixed into ${counted(fit.k, 'component')}, ordered by how far each is from a bell curve. ` +
    `${fit.summary?.startsAtBest} of ${counted(options.starts, 'start')} gave this answer.`,
  sections: ({ input, fit }) => independentSections(input.matrix, fit),
  methodsParagraph: ({ fit, options }) =>
    `The data were whitened to ${counted(fit.k, 'principal component')} and unmixed by ${ALGORITHMS[options.algorithm]}, keeping the ` +
    `least normal of ${counted(options.starts, 'random start')} by the ${options.contrast} contrast.`,
  simulate: simulateGroups,
});
