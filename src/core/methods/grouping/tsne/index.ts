import {
  MAP_CHECKS,
  MAP_REDUCTION,
  mapFinding,
  mapFit,
  mapSections,
  pointFidelity,
  sentences,
  type MapDetails,
} from '@core/families/grouping/maps';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { componentsOption, sampleSpace } from '@core/families/matrices/space';
import { defineMethod } from '@core/analysis/method';
import type { MapFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { option, type ValuesOf } from '@core/data/options';
import { counted, formatNumber } from '@core/data/text';
import { squaredDistances } from '@core/numeric/distances';
import { columnOf, matrixOf, rowOf } from '@core/numeric/matrix';
import { standardDeviation } from '@core/numeric/vector';
import { jointAffinities } from './affinities';
import { descend, divergence } from './descent';

const USUAL_PERPLEXITY = 30;
const START_SPREAD = 1e-4;

const options = {
  perplexity: option.number({
    label: 'Perplexity',
    help: 'About how many neighbours each sample keeps close. Leave empty for 30, or a third of the samples if that is less.',
    level: 'basic',
    default: null,
    min: 1.5,
    max: 1000,
  }),
  tails: option.choice({
    label: 'Kind of map',
    help: 't-SNE leaves gaps between neighbourhoods. The older SNE crowds them together, and exaggerates less.',
    choices: { student: 't-SNE', gaussian: 'SNE' },
    default: 'student',
  }),
  components: componentsOption,
  iterations: option.number({
    label: 'Steps',
    help: 'How many times the samples are moved. Raise it if the map is still changing at the end.',
    default: 1000,
    integer: true,
    min: 100,
    max: 100_000,
  }),
};
type Options = ValuesOf<typeof options>;

function read(data: Dataset, { perplexity }: Options): Samples {
  const samples = readSamples(data, { fewestSamples: 8, mostSamples: 4000 });
  const count = samples.matrix.sampleIds.length;
  if (perplexity === null || perplexity < count - 1) return samples;
  const message = `With ${counted(count, 'sample')}, the perplexity must be below ${count - 1}. Lower it, or leave it empty.`;
  throw new InputError('bad-option', message, { option: 'perplexity' });
}

const CLOSING_STEPS = 50;
const STILL_FALLING = 0.01;

async function fit(
  { matrix }: Samples,
  given: Options,
  context: Context,
): Promise<MapFit<null, MapDetails>> {
  const { points, reduction, overview } = sampleSpace(matrix, given.components, MAP_REDUCTION);
  const perplexity = given.perplexity ?? Math.min(USUAL_PERPLEXITY, (points.rows - 1) / 3);
  const affinities = jointAffinities(squaredDistances(points), perplexity);
  const spread = standardDeviation(columnOf(overview.scores, 0));
  const coordinates = matrixOf(points.rows, 2, (sample, axis) => {
    return (
      START_SPREAD *
      ((rowOf(overview.scores, sample)[axis] ?? 0) / spread + context.random.normal(0, 0.01))
    );
  });
  let before = Infinity;
  descend(
    coordinates.values,
    affinities,
    given.tails,
    { steps: given.iterations, perplexity },
    (step) => {
      if (step === given.iterations - CLOSING_STEPS)
        before = divergence(coordinates.values, affinities, given.tails);
      context.progress(step / given.iterations);
    },
  );
  const cost = divergence(coordinates.values, affinities, given.tails);
  const converged = before - cost < STILL_FALLING;
  const fidelity = pointFidelity(points, coordinates);
  const shared = mapFit(matrix, coordinates, given.tails === 'student' ? 'tSNE' : 'SNE', fidelity);
  return {
    ...shared,
    converged,
    warnings: [],
    summary: { ...shared.summary, perplexity, divergence: cost },
    model: null,
    details: { fidelity, reduction },
  };
}

export default defineMethod({
  id: 'tsne',
  family: 'grouping',
  title: 't-SNE',
  question: 'Which samples are each other’s closest neighbours?',
  whenToUse: 'For a picture of neighbourhoods in up to 4,000 samples. It makes no groups.',
  rank: 65,
  pattern: ['880000550', '888005550', '080000500', '000033000', '000333300', '000033000'],
  references: [
    'van der Maaten L, Hinton G (2008). Visualizing data using t-SNE. Journal of Machine Learning Research 9:2579–2605.',
    'Hinton G, Roweis S (2002). Stochastic neighbor embedding. Advances in Neural Information Processing Systems 15.',
  ],
  departures: [
    `The map starts from the principal components, and the first quarter of the steps exaggerate by up to 12, less in a small study. The step size follows the number of samples.`,
    'SNE is in its symmetric form.',
  ],
  shapes: ['matrix'],
  options,
  read,
  fit,
  unconverged: 'The map was still changing at the end. Allow more steps.',
  checks: MAP_CHECKS,
  finding: mapFinding,
  sections: (result) =>
    mapSections(
      result,
      'Close samples are alike. The sizes of islands and the gaps between them mean little, and islands can appear in noise.',
    ),
  methodsParagraph: ({ options, fit }) =>
    sentences(
      fit.details.reduction,
      `Samples were mapped by exact ${options.tails === 'student' ? 't-SNE' : 'symmetric SNE'} with a perplexity of ` +
        `${formatNumber(Number(fit.summary?.perplexity))}, in ${counted(options.iterations, 'step')} from the first two principal components.`,
    ),
  simulate: simulateGroups,
});
