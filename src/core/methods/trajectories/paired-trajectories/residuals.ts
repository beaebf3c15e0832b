import { indices } from '@core/numeric/vector';
import { viewsOf } from './climb';
import { initialScores } from './posterior';
import type { DiaryData } from './problem';
import type { PairedModel } from './summaries';

/** A cluster's entries in one period, pooled by time. */
export interface Daily {
  times: number[];
  /** The mean entry; for yes/no, the share of yes. */
  observed: number[];
  /** Observed less expected, over its standard deviation (the paper's Section 6.4). */
  residuals: number[];
}

/** Times that are more, or that few subjects share, are pooled into this many stretches. */
const MOST_POINTS = 120;
const POOLED_POINTS = 40;

/** clusters × periods, and each subject's expected scores in its own cluster. */
export function residualsOf(
  problem: DiaryData,
  model: PairedModel,
  members: number[][],
): { daily: Daily[][]; scores: number[][] } {
  const { design } = model;
  const scores: number[][] = [];
  const daily = (viewsOf(problem, model) ?? []).map((view, cluster) => {
    const pools = problem.diaries.map(
      () => new Map<number, { count: number; total: number; excess: number; variance: number }>(),
    );
    for (const subject of members[cluster]) {
      const own = initialScores(view.size);
      view.settle(subject, own, 1e-6);
      scores[subject] = [...own.mean];
      view.periods.forEach(({ from, count, slopes, curvatures }, period) => {
        const { cells, positions, values } = problem.diaries[period];
        for (const step of indices(count)) {
          const exact = positions[cells[from + step]];
          const position =
            positions.length > MOST_POINTS
              ? Math.round(exact * POOLED_POINTS) / POOLED_POINTS
              : exact;
          const pool = pools[period].get(position) ?? {
            count: 0,
            total: 0,
            excess: 0,
            variance: 0,
          };
          pools[period].set(position, {
            count: pool.count + 1,
            total: pool.total + values[from + step],
            excess: pool.excess + slopes[step],
            variance: pool.variance + curvatures[step],
          });
        }
      });
    }
    return pools.map((byPosition, period): Daily => {
      const [from, to] = design.periods[period].timeRange;
      const sorted = [...byPosition].sort(([first], [second]) => first - second);
      const [centre, scale] = design.type === 'continuous' ? [design.centre, design.scale] : [0, 1];
      return {
        times: sorted.map(([position]) => from + position * (to - from)),
        observed: sorted.map(([, { total, count }]) => centre + (scale * total) / count),
        residuals: sorted.map(([, { excess, variance }]) => excess / Math.sqrt(variance + 1e-12)),
      };
    });
  });
  return { daily, scores };
}
