import { euclideanPanel, meanSilhouette, type Panel } from '@core/families/grouping/criteria';
import {
  chooseGroups,
  defineSearch,
  groupCountOption,
  groupCounts,
  type ClusterFit,
} from '@core/families/grouping/search';
import { commonOptions } from '@core/analysis/common-options';
import type { Samples } from '@core/families/matrices/samples';
import { componentsOption, sampleSpace, type Projection } from '@core/families/matrices/space';
import { bestStart } from '@core/analysis/search/starts';
import type { Context } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { nearestCentres, kMeansFrom, spreadCentres } from '@core/models/kmeans';
import { cholesky } from '@core/numeric/cholesky';
import { hardMemberships } from '@core/numeric/labels';
import type { Matrix } from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { dot, extent, indices, sum } from '@core/numeric/vector';
import { centresOf, transferPoints, withinSums, type Partition } from './transfers';

export const options = {
  k: groupCountOption,
  algorithm: option.choice({
    label: 'Algorithm',
    help: 'Hartigan’s moves one sample at a time and gets stuck far less often when there are many features; Lloyd’s is the textbook one.',
    choices: { hartigan: 'Hartigan', lloyd: 'Lloyd' },
    default: 'hartigan',
  }),
  components: {
    ...componentsOption,
    help: 'Work on this many principal components in place of the features. Leave empty to use every feature.',
  },
  starts: commonOptions.starts(20),
  iterations: commonOptions.iterations(300),
};

export type Options = ValuesOf<typeof options>;

/** Sums of squares; `within` is by cluster. */
export interface Squares {
  within: Float64Array;
  total: number;
}

interface Shared {
  points: Matrix;
  panel: Panel;
  options: Options;
}

const NO_REDUCTION = { keepUpTo: Infinity, fewest: 1, most: 1 };
/** Keeps the Gram matrix of centred or repeated samples positive definite. */
const RIDGE = 1e-11;
const SAME_SQUARES = 1e-8;

/** Points with the same distances, in no more dimensions than there are points. */
function compacted(points: Matrix): Matrix {
  if (points.columns <= points.rows) return points;
  const gram = multiplyByTransposed(points, points);
  const ridge = RIDGE * extent(gram.values)[1];
  for (let at = 0; at < gram.rows; at++) gram.values[at * gram.rows + at] += ridge;
  return cholesky(gram) ?? points;
}

function runStarts({ points, options }: Shared, k: number, random: Random): Partition[] {
  const seeds = indices(options.starts).map(() => spreadCentres(points, k, random));
  const isFull = (labels: Int32Array) => indices(k).every((cluster) => labels.includes(cluster));
  if (options.algorithm === 'lloyd') {
    const fits = seeds.map((centres) => kMeansFrom(points, centres, options.iterations));
    return fits.filter(({ labels }) => isFull(labels));
  }
  const partitions = seeds.map((centres) => nearestCentres(points, centres));
  return transferPoints(points, partitions.filter(isFull), k, options.iterations);
}

const search = defineSearch('kmeans/groups', (shared: Shared, k, random) => {
  const runs = runStarts(shared, k, random).map(({ labels, converged, withinSumOfSquares }) => {
    return { labels, converged, objective: -withinSumOfSquares };
  });
  const { values } = shared.points;
  const { best, tally } = bestStart(runs, { margin: SAME_SQUARES * dot(values, values) });
  return best && { ...best, k, tally, score: meanSilhouette(shared.panel, best.labels) };
});

export async function fit(
  { matrix }: Samples,
  options: Options,
  context: Context,
): Promise<ClusterFit<Matrix, Projection, Squares>> {
  const { points, projection, ...view } = sampleSpace(matrix, options.components, NO_REDUCTION);
  const compact = compacted(points);
  const panel = euclideanPanel(compact, context.random);
  const counts = groupCounts(matrix, options.k, 2);
  const found = await search({ points: compact, panel, options }, counts, context);
  const total = dot(points.values, points.values);
  const solutions = found.map(({ labels, k, converged, tally, score }) => {
    const centres = centresOf(points, labels, k);
    const own: Squares = { within: withinSums(points, labels, centres), total };
    return {
      memberships: hardMemberships(labels, k),
      ...{ score, converged, parameters: centres, own, starts: tally },
      summary: { withinSumOfSquares: sum(own.within), silhouette: score },
    };
  });
  const { criterion } = panel;
  return chooseGroups(
    { ...view, matrix, asked: options.k, criterion, frame: projection },
    solutions,
  );
}
