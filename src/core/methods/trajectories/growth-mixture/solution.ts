import type { StartTally } from '@core/analysis/search/starts';
import {
  groupsFromProbabilities,
  membersOf,
  type GroupFit,
  type Groups,
} from '@core/analysis/results';
import type { Curve } from '@core/families/trajectories/figures';
import type { ComparisonRow } from '@core/families/trajectories/tables';
import type { Visits } from '@core/data/visits';
import { columnOf, selectColumns, selectRows } from '@core/numeric/matrix';
import { extent, indices, linearSpace, mean, order } from '@core/numeric/vector';
import type { Design, GrowthModel, Problem } from './design';
import { describeParameters, meanCurve, type Parameter } from './estimates';
import { Likelihood } from './likelihood';
import { climb, type SearchResult } from './search';
import { standardErrors } from './uncertainty';

export interface Details {
  parameters: Parameter[];
  parameterCount: number;
  curves: Curve[];
  tally: StartTally;
  /** The best log-likelihood at any other maximum that was found. */
  runnerUp: number | null;
  /** Every K that was tried, with its curves. */
  comparison: (ComparisonRow & { curves: Curve[]; sizes: number[] })[];
  /** The K that the rule chose. */
  chosen: number;
}

export type GrowthFit = GroupFit<GrowthModel, Details> & {
  logLikelihood: number;
  bic: number;
};

export interface Setting {
  visits: Visits;
  design: Design;
  /** Its subjects are those of `visits`, in the order `subjects`. */
  problem: Problem;
  subjects: number[];
}

const CURVE_POINTS = 41;
const SAME_SHARE = 1e-4;

/** A curve is drawn only over the times at which its class was seen. */
function timesOfClass({ times, offsets }: Visits, groups: Groups, group: number): number[] {
  const ends = membersOf(groups, group).flatMap((subject) => [
    times[offsets[subject]],
    times[offsets[subject + 1] - 1],
  ]);
  return linearSpace(...extent(ends.length > 0 ? ends : times), CURVE_POINTS);
}

/** Converges the best maximum tightly, numbers its classes and works out what is reported of it. */
export function finishSolution(
  { visits, design, problem, subjects }: Setting,
  { maxima, tally }: SearchResult,
  iterations: number,
): GrowthFit {
  const [found, runnerUp] = maxima;
  const best = climb(problem, found.classes, iterations, 1e-10) ?? found;
  const k = best.classes.length;
  const likelihood = new Likelihood(problem, k);
  const { probabilities } = likelihood.posterior(best.classes);
  const shares = indices(k).map((group) => mean(columnOf(probabilities, group)));
  // Largest first; of two equally large, the one with the lower mean level.
  const numbering = indices(k).sort((first, second) =>
    Math.abs(shares[first] - shares[second]) > SAME_SHARE
      ? shares[second] - shares[first]
      : best.classes[first][0] - best.classes[second][0],
  );
  const classes = numbering.map((group) => best.classes[group]);
  const groups = groupsFromProbabilities(
    visits.ids,
    selectColumns(selectRows(probabilities, order(subjects)), numbering),
  );

  const errorsOf = standardErrors(likelihood, classes);
  const parameters = describeParameters(design, classes, visits.timeLabel, errorsOf);
  const curves = indices(k).map((group) =>
    meanCurve(design, classes, group, timesOfClass(visits, groups, group + 1), errorsOf),
  );
  const inOwnUnits = (objective: number) =>
    objective - visits.times.length * Math.log(design.response.scale);
  const logLikelihood = inOwnUnits(best.objective);
  const parameterCount = likelihood.layout.free.length;
  return {
    k,
    converged: found.converged || best.converged,
    logLikelihood,
    bic: -2 * logLikelihood + parameterCount * Math.log(subjects.length),
    warnings: [],
    groups,
    estimates: parameters.map(({ kind, group, term, value, interval }) => {
      const what = kind === 'membership' ? `log odds against class 1, ${term}` : term;
      return { name: group === null ? what : `Class ${group}: ${what}`, value, interval };
    }),
    model: { design, classes, timeRange: extent(visits.times) },
    details: {
      parameters,
      parameterCount,
      curves,
      tally,
      runnerUp: runnerUp ? inOwnUnits(runnerUp.objective) : null,
      comparison: [],
      chosen: k,
    },
  };
}
