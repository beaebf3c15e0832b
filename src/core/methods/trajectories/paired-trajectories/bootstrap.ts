import { defineResampling } from '@core/analysis/resampling';
import type { Context } from '@core/analysis/tasks';
import { rowOf } from '@core/numeric/matrix';
import { dot, indices, percentileInterval } from '@core/numeric/vector';
import { climb } from './climb';
import { clustersOf, flipComponent, normalised } from './mixture';
import type { DiaryData } from './problem';
import { TOLERANCE } from './search';
import { crossCorrelations, meanCurve, type PairedModel } from './summaries';

export interface Band {
  low: number[];
  high: number[];
}

export interface Intervals {
  resamples: number;
  /** By cluster: a band for each period's mean curve, and one for the cross-correlations. */
  clusters: { curves: Band[]; correlations: Band }[];
}

interface Shared {
  problem: DiaryData;
  model: PairedModel;
  /** Each cluster's subjects. */
  members: number[][];
  iterations: number;
}

const FEWEST_RESAMPLES = 10;

const refitResamples = defineResampling(
  'paired-trajectories/resample',
  ({ problem, model, members, iterations }: Shared, random) => {
    const counts = new Float64Array(problem.counts.length);
    for (const own of members) for (const at of random.resample(own.length)) counts[own[at]]++;
    // Starting from the fit keeps each cluster under its number.
    const refit = climb({ ...problem, counts }, model, {
      maxIterations: iterations,
      tolerance: TOLERANCE * counts.length,
    });
    if (!refit) return null;
    const fitted = clustersOf(model);
    return clustersOf(normalised(refit)).map((cluster, at) => {
      cluster.periods.forEach((period, position) => {
        for (const component of indices(period.rank)) {
          const original = rowOf(fitted[at].periods[position].curves, 1 + component);
          if (dot(rowOf(period.curves, 1 + component), original) < 0)
            flipComponent(cluster, period, component);
        }
      });
      return {
        curves: cluster.periods.map((_, period) => meanCurve(model.design, cluster, period)),
        correlations: crossCorrelations(cluster),
      };
    });
  },
);

function percentileBand(draws: number[][]): Band {
  const limits = draws[0].map((_, at) => percentileInterval(draws.map((draw) => draw[at])));
  return { low: limits.map(([low]) => low), high: limits.map(([, high]) => high) };
}

/** 95% percentile intervals from resampling subjects within clusters; null with too few refits. */
export async function bootstrap(
  shared: Shared,
  resamples: number,
  context: Context,
): Promise<Intervals | null> {
  const refits = await refitResamples(shared, resamples, context);
  if (refits.length < FEWEST_RESAMPLES) return null;
  const clusters = refits[0].map(({ curves }, cluster) => ({
    curves: curves.map((_, period) =>
      percentileBand(refits.map((refit) => refit[cluster].curves[period])),
    ),
    correlations: percentileBand(refits.map((refit) => refit[cluster].correlations)),
  }));
  return { resamples: refits.length, clusters };
}
