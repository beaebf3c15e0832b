import {
  countSpace,
  dispersionOption,
  logFactorialSum,
  readCounts,
  requireCounts,
  requireCountsInEachSample,
  sampleTotals,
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
import { guessPartitions } from '@core/families/grouping/guesses';
import { commonOptions } from '@core/analysis/common-options';
import { requireFewerCells } from '@core/families/matrices/gappy';
import { readNewSamples, type Samples } from '@core/families/matrices/samples';
import { runStarts } from '@core/analysis/search/starts';
import type { Prediction } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import type { Dataset } from '@core/data/dataset';
import type { ValuesOf } from '@core/data/options';
import { filledMatrix, type Matrix } from '@core/numeric/matrix';
import { sum } from '@core/numeric/vector';
import { aspectsOfPartition, fitAspects, perfectFit } from './em';

export const options = {
  k: groupCountOption,
  dispersion: dispersionOption,
  starts: commonOptions.starts(5),
  iterations: commonOptions.iterations(2000),
};

type Options = ValuesOf<typeof options>;

interface Frame {
  featureIds: string[];
  dispersions: number[] | null;
  /** The mean of the samples' totals of weighted counts. */
  usualTotal: number;
}

interface Shared {
  counts: Matrix;
  perfect: number;
  /** The multinomial log-likelihood of a perfect fit; null for weighted counts. */
  ceiling: number | null;
  points: Matrix;
  options: Options;
}

const MOST_CELLS = 4_000_000;
const SCREENING = { maxIterations: 8, relativeTolerance: 0 };
const TOLERANCE = 1e-5;
const PLACING = { maxIterations: 1000, relativeTolerance: 1e-9 };

export function read(data: Dataset, { k }: Options): Samples {
  const input = requireRoomForGroups(readCounts(data, 2), k);
  requireCountsInEachSample(input.matrix);
  requireFewerCells(input.matrix, MOST_CELLS);
  return input;
}

const search = defineSearch('aspect-model/groups', (shared: Shared, k, random) => {
  const { counts, ceiling, points, options } = shared;
  const guesses = guessPartitions([points], k, options.starts, random);
  const stopping = { maxIterations: options.iterations, relativeTolerance: TOLERANCE };
  const { best } = runStarts({
    starts: guesses.length,
    begin: (at) =>
      fitAspects(shared, aspectsOfPartition(counts, guesses[at].assigned, k), SCREENING),
    finish: (brief) => fitAspects(shared, brief, stopping),
  });
  if (!best) return null;
  const { shares, profiles, objective, converged } = best;
  const logLikelihood = objective + (ceiling ?? 0);
  const parameters = k * (counts.columns - 1) + counts.rows * (k - 1);
  const bic = bicOf(logLikelihood, parameters, counts.rows);
  return {
    ...{ memberships: shares, score: bic, converged, parameters: profiles, own: null },
    ...(ceiling !== null && { logLikelihood, bic }),
    summary: { deviance: -2 * objective },
  };
});

export async function fit(
  { matrix }: Samples,
  options: Options,
  context: Context,
): Promise<ClusterFit<Matrix, Frame, null>> {
  const { counts, dispersions, points, ...view } = countSpace(
    matrix,
    true,
    options.dispersion,
    context.random,
  );
  const perfect = perfectFit(counts);
  const ceiling = dispersions
    ? null
    : perfect + logFactorialSum(sampleTotals(matrix.values)) - logFactorialSum(counts.values);
  const shared = { counts, perfect, ceiling, points, options };
  const solutions = await search(shared, groupCounts(matrix, options.k, 1), context);
  const usualTotal = sum(counts.values) / counts.rows;
  const frame = { featureIds: matrix.featureIds, dispersions, usualTotal };
  return chooseGroups({ ...view, matrix, asked: options.k, frame }, solutions);
}

export function predict(
  { frame, parameters: profiles, clusters }: ClusterModel<Matrix, Frame>,
  data: Dataset,
): Prediction {
  const matrix = readNewSamples(data, frame.featureIds);
  requireCounts(matrix);
  requireCountsInEachSample(matrix);
  const counts = weighCounts(matrix.values, frame.dispersions);
  const even = { profiles, shares: filledMatrix(counts.rows, profiles.rows, 1 / profiles.rows) };
  const { shares } = fitAspects({ counts, perfect: perfectFit(counts) }, even, PLACING, false);
  return { groups: numberedGroups(matrix.sampleIds, shares, clusters), warnings: [] };
}
