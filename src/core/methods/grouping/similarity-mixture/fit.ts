import { bicOf, BY_BIC } from '@core/analysis/search/description';
import {
  contentOption,
  ONLY_FOR_FEATURES,
  pairwiseOf,
  readPairwise,
  squaresOf,
} from '@core/families/grouping/dissimilarities';
import { kCentres } from '@core/families/grouping/k-centres';
import {
  chooseGroups,
  defineSearch,
  groupCountOption,
  groupCounts,
  requireRoomForGroups,
  type ClusterFit,
} from '@core/families/grouping/search';
import { bestOfGuesses, distinctGuesses, SAME_LIKELIHOOD } from '@core/families/grouping/guesses';
import { commonOptions } from '@core/analysis/common-options';
import type { Samples } from '@core/families/matrices/samples';
import { componentsOption } from '@core/families/matrices/space';
import type { Context } from '@core/analysis/tasks';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { option, type ValuesOf } from '@core/data/options';
import { hardMemberships } from '@core/numeric/labels';
import type { Matrix } from '@core/numeric/matrix';
import { indices, mean } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { fitSpheres, pooledVariance, type Sphere, type SphereData } from './em';

export const options = {
  k: groupCountOption,
  content: contentOption,
  dimensions: option.number({
    label: 'Dimensions behind the similarities',
    help: 'In how many independent directions the samples vary. Too large a number gives too many groups.',
    default: null,
    integer: true,
    min: 1,
    max: 100_000,
    shownWhen: { option: 'content', is: ['distances', 'similarities', 'gaussian'] },
  }),
  components: { ...componentsOption, shownWhen: ONLY_FOR_FEATURES },
  priorWeight: option.number({
    label: 'Prior weight on the spread',
    help: 'Draws each group’s variance towards the pooled variance, as if by this many more values. 0 gives maximum likelihood.',
    default: 1,
    min: 0,
    max: 1000,
  }),
  priorMembers: option.number({
    label: 'Prior members',
    help: 'Each group’s share is estimated as if it had this many more samples (γ − 1).',
    default: 0,
    min: 0,
    max: 1000,
  }),
  starts: commonOptions.starts(10),
  iterations: commonOptions.iterations(1000),
};

export type Options = ValuesOf<typeof options>;

export interface Spheres {
  spheres: Sphere[];
  dimensions: number;
}

const MOST_SAMPLES = 2000;
const ROUGH_TOLERANCE = 1e-5;
const FINE_TOLERANCE = 1e-8;

export function read(data: Dataset, { k, content, dimensions }: Options): Samples {
  const input = requireRoomForGroups(readPairwise(data, content, MOST_SAMPLES), k);
  if (content === 'features' || dimensions !== null) return input;
  throw new InputError(
    'needs-dimensions',
    `${input.matrix.name} does not show in how many dimensions its samples vary, and the mixture needs that number. Give it.`,
    { option: 'dimensions' },
  );
}

const search = defineSearch(
  'similarity-mixture/groups',
  (shared: SphereData & { options: Options }, k, random) =>
    withWorkspace((space) => {
      const { options, dimensions } = shared;
      const problem = { ...shared, squares: space.copy(shared.squares) };
      const centred = indices(options.starts).flatMap(
        () => kCentres(problem.squares, k, random) ?? [],
      );
      const guesses = distinctGuesses(
        centred.map(({ assigned }) => assigned),
        k,
      );
      const priorVariance = Math.min(
        ...guesses.map(({ assigned }) => pooledVariance(problem, hardMemberships(assigned, k))),
      );
      const climb = (start: Matrix, relativeTolerance: number) =>
        fitSpheres(problem, start, priorVariance, {
          maxIterations: options.iterations,
          relativeTolerance,
        });
      const { best, tally } = bestOfGuesses(
        guesses,
        (assigned) => climb(hardMemberships(assigned, k), ROUGH_TOLERANCE),
        SAME_LIKELIHOOD,
      );
      const run = best && climb(best.memberships, FINE_TOLERANCE);
      if (!run) return null;
      const { memberships, spheres, logLikelihood, converged } = run;
      const bic = bicOf(logLikelihood, k * (dimensions + 2) - 1, memberships.rows);
      return {
        ...{ memberships, score: bic, bic, logLikelihood, converged, starts: tally },
        ...{ parameters: null, own: { spheres, dimensions } },
      };
    }),
);

export async function fit(
  { matrix }: Samples,
  options: Options,
  context: Context,
): Promise<ClusterFit<null, null, Spheres>> {
  const { content, components, priorMembers, priorWeight } = options;
  const pairwise = pairwiseOf(matrix, content, components);
  const squares = squaresOf(pairwise.distances);
  const dimensions = pairwise.dimensions ?? options.dimensions ?? 1;
  const totalVariance = mean(squares.values) / (2 * dimensions);
  const shared = { squares, dimensions, totalVariance, priorMembers, priorWeight, options };
  const solutions = await search(shared, groupCounts(matrix, options.k, 1), context);
  return chooseGroups(
    { ...pairwise, matrix, criterion: BY_BIC, asked: options.k, frame: null },
    solutions,
  );
}
