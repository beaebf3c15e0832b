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
import { hartiganRuns, type KMeansRun } from '@core/models/hartigan';
import {
  clusterMeans,
  compactPoints,
  distancesToOwn,
  kMeansFrom,
  spreadCentres,
} from '@core/models/kmeans';
import { hardMemberships, labelCounts } from '@core/numeric/labels';
import { zeros, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { dot, indices, sum, sumOfSquares } from '@core/numeric/vector';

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
const SAME_SQUARES = 1e-8;

function runStarts({ points, options }: Shared, k: number, random: Random): KMeansRun[] {
  const { starts, iterations: maxIterations } = options;
  if (options.algorithm === 'hartigan')
    return hartiganRuns(points, k, random, { starts, maxIterations, skips: true });
  return indices(starts)
    .map(() => kMeansFrom(points, spreadCentres(points, k, random), maxIterations))
    .filter(({ labels }) => !labelCounts(labels, k).includes(0));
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
  const compact = compactPoints(points);
  const panel = euclideanPanel(compact, context.random);
  const counts = groupCounts(matrix, options.k, 2);
  const found = await search({ points: compact, panel, options }, counts, context);
  const total = sumOfSquares(points.values);
  const solutions = found.map(({ labels, k, converged, tally, score }) => {
    const centres = clusterMeans(points, labels, zeros(k, points.columns));
    const within = new Float64Array(k);
    distancesToOwn(points, labels, centres).forEach(
      (squared, at) => (within[labels[at]] += squared),
    );
    const own: Squares = { within, total };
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
