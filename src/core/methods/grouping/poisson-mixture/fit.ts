import {
  countSpace,
  dispersionOption,
  logFactorialSum,
  readCounts,
  requireCounts,
  requireCountsInEachSample,
  weighCounts,
} from '@core/families/grouping/counts';
import { bicOf } from '@core/analysis/search/description';
import {
  chooseGroups,
  defineSearch,
  groupCountOption,
  groupCounts,
  numberedGroups,
  requireRoomForGroups,
  type ClusterFit,
  type ClusterModel,
} from '@core/families/grouping/search';
import { bestOfGuesses, guessPartitions, SAME_LIKELIHOOD } from '@core/families/grouping/guesses';
import { commonOptions } from '@core/analysis/common-options';
import { readNewSamples, type Samples } from '@core/families/matrices/samples';
import type { Prediction } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import { option, type ValuesOf } from '@core/data/options';
import { hardMemberships } from '@core/numeric/labels';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import { dot, indices, mean, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { expect, fitPoissonMixture, type PoissonMixture } from './em';

const FEWEST_FOR_DEPTH = 10;

export const options = {
  k: groupCountOption,
  depth: option.choice({
    label: 'Sequencing depth',
    help: `Whether a sample’s total count is a technical matter that must not make groups. Leave empty to assume so from ${FEWEST_FOR_DEPTH} features up.`,
    choices: { total: 'Allow for each sample’s total', none: 'Use the counts as they are' },
    default: null,
    level: 'basic',
  }),
  dispersion: dispersionOption,
  starts: commonOptions.starts(20),
  iterations: commonOptions.iterations(1000),
};

export type Options = ValuesOf<typeof options>;

export interface Frame {
  featureIds: string[];
  dispersions: number[] | null;
  /** The total of weighted counts that is a depth of 1; null when depth is not allowed for. */
  usualTotal: number | null;
}

interface Shared {
  counts: Matrix;
  depths: Float64Array;
  offset: number;
  points: Matrix;
  isWeighted: boolean;
  options: Options;
}

const ROUGH_TOLERANCE = 1e-6;
const FINE_TOLERANCE = 1e-9;

const allowsForDepth = ({ values }: FeatureMatrix, { depth }: Options): boolean =>
  depth ? depth === 'total' : values.rows >= FEWEST_FOR_DEPTH;

const totalsOf = (counts: Matrix): Float64Array =>
  Float64Array.from(indices(counts.rows), (sample) => sum(rowOf(counts, sample)));

const depthsOf = (totals: Float64Array, usualTotal: number | null): Float64Array =>
  totals.map((total) => (usualTotal === null ? 1 : total / usualTotal));

export function read(data: Dataset, options: Options): Samples {
  const input = requireRoomForGroups(
    readCounts(data, options.depth === 'total' ? 2 : 1),
    options.k,
  );
  if (allowsForDepth(input.matrix, options)) requireCountsInEachSample(input.matrix);
  else if (!options.depth) {
    input.warnings.push(
      `With fewer than ${FEWEST_FOR_DEPTH} features, sequencing depth was not allowed for: samples may be grouped by their totals.`,
    );
  }
  return input;
}

const search = defineSearch('poisson-mixture/groups', (shared: Shared, k, random) =>
  withWorkspace((space) => {
    const { points, options, isWeighted } = shared;
    const held = { ...shared, counts: space.copy(shared.counts) };
    const climb = (start: Matrix, relativeTolerance: number) =>
      fitPoissonMixture(held, start, { maxIterations: options.iterations, relativeTolerance });
    const { best, tally } = bestOfGuesses(
      guessPartitions([points], k, options.starts, random),
      (assigned) => climb(hardMemberships(assigned, k), ROUGH_TOLERANCE),
      SAME_LIKELIHOOD,
    );
    const run = best && climb(best.memberships, FINE_TOLERANCE);
    if (!run) return null;
    const { memberships, mixture, converged, objective } = run;
    const bic = bicOf(objective, k - 1 + k * held.counts.columns, points.rows);
    return {
      ...{ memberships, score: bic, converged, parameters: mixture, own: null, starts: tally },
      ...(!isWeighted && { logLikelihood: objective, bic }),
    };
  }),
);

export async function fit(
  { matrix }: Samples,
  options: Options,
  context: Context,
): Promise<ClusterFit<PoissonMixture, Frame, null>> {
  const byDepth = allowsForDepth(matrix, options);
  const { counts, dispersions, points, ...view } = countSpace(
    matrix,
    byDepth,
    options.dispersion,
    context.random,
  );
  const totals = totalsOf(counts);
  const usualTotal = byDepth ? mean(totals) : null;
  const depths = depthsOf(totals, usualTotal);
  const offset = dot(totals, depths.map(Math.log)) - logFactorialSum(counts.values);
  const shared = { counts, depths, offset, points, isWeighted: dispersions !== null, options };
  const solutions = await search(shared, groupCounts(matrix, options.k, 1), context);
  const frame = { featureIds: matrix.featureIds, dispersions, usualTotal };
  return chooseGroups({ ...view, matrix, asked: options.k, frame }, solutions);
}

export function predict(
  { frame, parameters, clusters }: ClusterModel<PoissonMixture, Frame>,
  data: Dataset,
): Prediction {
  const matrix = readNewSamples(data, frame.featureIds);
  requireCounts(matrix);
  if (frame.usualTotal !== null) requireCountsInEachSample(matrix);
  const counts = weighCounts(matrix.values, frame.dispersions);
  const { memberships } = expect(counts, depthsOf(totalsOf(counts), frame.usualTotal), parameters);
  return { groups: numberedGroups(matrix.sampleIds, memberships, clusters), warnings: [] };
}
