import {
  groupsFromProbabilities,
  membersOf,
  type GroupFit,
  type Groups,
} from '@core/analysis/results';
import { bicOf } from '@core/analysis/search/description';
import type { StartTally } from '@core/analysis/search/starts';
import { visitsOf, type Visits } from '@core/data/visits';
import type { Curve } from '@core/families/trajectories/figures';
import type { Relation } from '@core/families/trajectories/relations';
import type { ComparisonRow } from '@core/families/trajectories/tables';
import { Likelihood } from '@core/models/latent-class/likelihood';
import type { Problem } from '@core/models/latent-class/problem';
import type { Classes } from '@core/models/latent-class/structure';
import { hasSummaries } from '@core/models/latent-class/summary-pass';
import { standardErrors, type StandardErrors } from '@core/models/latent-class/uncertainty';
import { cellOf, columnOf, selectColumns, selectRows } from '@core/numeric/matrix';
import { extent, indices, linearSpace, mean, order, sum } from '@core/numeric/vector';
import { roundingTerm } from './appraisal';
import { climb } from './climb';
import { incidenceCurve, meanCurve } from './curves';
import type { Design, GrowthModel } from './design';
import { describeParameters, type Parameter } from './estimates';
import { keyOf } from './form';
import type { SearchResult } from './search';
import type { Selection } from './selection';

export interface ClassTest {
  k: number;
  /** Twice the gain in log-likelihood over one class fewer. */
  statistic: number;
  draws: number;
  /** The draws that gained as much, with those that could not be fitted. */
  asLarge: number;
  failed: number;
  p: number;
}

export interface Details {
  parameters: Parameter[];
  parameterCount: number;
  /** Of the first measurement, one per class. */
  curves: Curve[];
  /** The same for each further measurement. */
  furtherCurves?: Curve[][];
  /** Per cause and class: the cumulative chance of the event. */
  incidence?: Curve[][];
  selection?: Selection;
  tally: StartTally;
  /** The best log-likelihood at any other maximum that was found. */
  runnerUp: number | null;
  /** Every K that was tried, with its curves. */
  comparison: (ComparisonRow & { curves: Curve[]; sizes: number[] })[];
  /** The K that the rule chose. */
  chosen: number;
  /** How much lower the BIC is than that of the best single class, where that has another form. */
  leadOverOnePopulation?: number;
  relations?: Relation[];
  classTests?: ClassTest[];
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
  selection: Selection;
  /** Leaves out the estimates and the curves. */
  isBrief: boolean;
}

const CURVE_POINTS = 41;
const SAME_SHARE = 1e-4;

export const curvesByMeasure = ({ curves, furtherCurves = [] }: Details): Curve[][] => [
  curves,
  ...furtherCurves,
];

/** A curve is drawn only over the times at which its class was seen. */
function timesOfClass(visits: Visits, groups: Groups, group: number, measure: number): number[] {
  const seen = membersOf(groups, group + 1)
    .flatMap((subject) => visitsOf(visits, subject))
    .filter((visit) => !Number.isNaN(cellOf(visits.values, visit, measure)))
    .map((visit) => visits.times[visit]);
  return linearSpace(...extent(seen.length > 0 ? seen : visits.times), CURVE_POINTS);
}

function describe(
  { visits, design }: Setting,
  classes: Classes,
  groups: Groups,
  errorsOf: StandardErrors,
) {
  const [curves, ...furtherCurves] = visits.measures.map((_, measure) =>
    classes.map((_row, group) =>
      meanCurve(
        design,
        classes,
        { group, measure },
        timesOfClass(visits, groups, group, measure),
        errorsOf,
      ),
    ),
  );
  const { events } = design;
  const incidence = events?.names.map((_, cause) => {
    const times = linearSpace(...events.span, CURVE_POINTS);
    return classes.map((_row, group) =>
      incidenceCurve({ ...design, events }, classes, { group, cause }, times, errorsOf),
    );
  });
  const parameters = describeParameters(design, classes, visits.timeLabel, errorsOf);
  return { parameters, curves, furtherCurves, ...(incidence && { incidence }) };
}

/** Converges the best maximum tightly, numbers its classes and works out what is reported of it. */
export function finishSolution(
  setting: Setting,
  { maxima, tally }: SearchResult,
  iterations: number,
): GrowthFit {
  const { visits, design, problem, subjects, selection, isBrief } = setting;
  const [found, runnerUp] = maxima;
  const tolerance = hasSummaries(problem.structure) ? 1e-10 : 1e-7;
  const polished = isBrief
    ? null
    : climb(problem, found.classes, iterations, { accuracy: 'fine', tolerance });
  const best = polished ?? found;
  const k = best.classes.length;
  const likelihood = new Likelihood(problem, k);
  const { probabilities, logDensities } = likelihood.posterior(best.classes);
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
  const described: ReturnType<typeof describe> = isBrief
    ? { parameters: [], curves: [], furtherCurves: [] }
    : describe(setting, classes, groups, standardErrors(likelihood, classes));
  const logLikelihood = sum(logDensities);
  const parameterCount = likelihood.layout.free.length;
  const bic = bicOf(logLikelihood, parameterCount, subjects.length);
  const rival = selection.withOneClass.find(
    ({ form }) => keyOf(form) === keyOf(selection.onePopulation),
  );
  const hasRival = rival && k > 1 && keyOf(rival.form) !== keyOf(selection.form);
  const details: Details = {
    ...(hasRival && { leadOverOnePopulation: rival.bic - bic + 2 * roundingTerm(problem) }),
    ...described,
    ...{ parameterCount, selection, tally, comparison: [], chosen: k },
    runnerUp: runnerUp ? logLikelihood - (found.objective - runnerUp.objective) : null,
  };
  return {
    k,
    converged: found.converged || best.converged,
    logLikelihood,
    bic,
    warnings: [],
    groups,
    estimates: details.parameters.map(({ kind, group, term, value, interval }) => {
      const what = kind === 'membership' ? `log odds against class 1, ${term}` : term;
      return { name: group === null ? what : `Class ${group}: ${what}`, value, interval };
    }),
    curves: curvesByMeasure(details).flatMap((own, measure) =>
      own.map((curve, at) => ({ group: at + 1, measurement: visits.measures[measure], ...curve })),
    ),
    model: { design, classes, timeRange: extent(visits.times) },
    details,
  };
}
