import { euclideanPanel, meanSilhouette, type Panel } from '@core/families/grouping/criteria';
import {
  chooseGroups,
  defineSearch,
  groupCountOption,
  groupCounts,
  strongestClusters,
  type ClusterFit,
} from '@core/families/grouping/search';
import { bestOfGuesses, guessPartitions } from '@core/families/grouping/guesses';
import { commonOptions } from '@core/analysis/common-options';
import type { Samples } from '@core/families/matrices/samples';
import { componentsOption, sampleSpace, type Projection } from '@core/families/matrices/space';
import type { Context } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { squaredDistances } from '@core/numeric/distances';
import { hardMemberships } from '@core/numeric/labels';
import type { Matrix } from '@core/numeric/matrix';
import { sumOfSquares } from '@core/numeric/vector';
import { fuzzyKMeans, gradeSamples } from './fuzzy';

export const options = {
  k: groupCountOption,
  fuzzifier: option.number({
    label: 'Fuzziness',
    help: 'Near 1, each sample belongs to one group; larger values share samples more evenly between groups.',
    default: 2,
    min: 1.01,
    max: 5,
    level: 'basic',
  }),
  components: componentsOption,
  starts: commonOptions.starts(20),
  iterations: commonOptions.iterations(2000),
};

type Options = ValuesOf<typeof options>;

interface Shared {
  points: Matrix;
  panel: Panel;
  options: Options;
}

/** In many dimensions every centre drifts to the overall mean. */
const REDUCTION = { keepUpTo: 15, fewest: 1, most: 6 };
const ROUGH_TOLERANCE = 1e-7;
const FINE_TOLERANCE = 1e-12;
const SAME_SQUARES = 1e-5;
/** Centres whose squared distance is below this share of the total variance are one. */
const COINCIDENT = 1e-3;

function mergedWarnings(points: Matrix, centres: Matrix): string[] {
  const least = (COINCIDENT * sumOfSquares(points.values)) / points.rows;
  const close = squaredDistances(centres).values.filter((squared) => squared < least).length;
  if (close === centres.rows) return [];
  return [
    'Some groups have almost the same centre, so the division between them means little. Lower the fuzziness, or use fewer groups or principal components.',
  ];
}

const search = defineSearch('fuzzy-kmeans/groups', (shared: Shared, k, random) => {
  const { points, panel, options } = shared;
  const { best, tally } = bestOfGuesses(
    guessPartitions([points], k, options.starts, random),
    (assigned) => fuzzyKMeans(points, hardMemberships(assigned, k), options, ROUGH_TOLERANCE),
    SAME_SQUARES,
  );
  if (!best) return null;
  const { powers } = gradeSamples(points, best.centres, options.fuzzifier);
  const { memberships, centres, squares, converged } = fuzzyKMeans(
    points,
    powers,
    options,
    FINE_TOLERANCE,
  );
  const score = meanSilhouette(panel, strongestClusters(memberships));
  const partitionCoefficient = sumOfSquares(memberships.values) / points.rows;
  return {
    ...{ memberships, score, converged, parameters: centres, own: null, starts: tally },
    warnings: mergedWarnings(points, centres),
    summary: { weightedSumOfSquares: squares, partitionCoefficient, silhouette: score },
  };
});

export async function fit(
  { matrix }: Samples,
  options: Options,
  context: Context,
): Promise<ClusterFit<Matrix, Projection, null>> {
  const { points, projection, ...view } = sampleSpace(matrix, options.components, REDUCTION);
  const panel = euclideanPanel(points, context.random);
  const solutions = await search(
    { points, panel, options },
    groupCounts(matrix, options.k, 2),
    context,
  );
  const { criterion } = panel;
  return chooseGroups(
    { ...view, matrix, asked: options.k, criterion, frame: projection },
    solutions,
  );
}
