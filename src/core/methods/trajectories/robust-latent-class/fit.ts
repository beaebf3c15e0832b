import { failedResampleWarnings } from '@core/analysis/resampling';
import { valuesOfK } from '@core/analysis/common-options';
import { withAlternatives } from '@core/families/trajectories/covariate-classes';
import { groupsFromProbabilities, membersOf, type GroupFit } from '@core/analysis/results';
import { defineTask, type Context } from '@core/analysis/tasks';
import { subjectLine } from '@core/families/trajectories/figures';
import { counted, listed } from '@core/data/text';
import { orderByData, selectSubjects } from '@core/data/visits';
import { selectRows } from '@core/numeric/matrix';
import { order } from '@core/numeric/vector';
import { criteriaOf, separationsOf } from './criteria';
import {
  courseEstimates,
  oddsEstimates,
  type CourseEstimates,
  type OddsEstimate,
} from './estimates';
import { SUBJECTS_PER_CLASS, type Input } from './input';
import { parameterCount, type LatentClassModel, type Root } from './mixture';
import { CRITERIA, type Criterion, type Options } from './options';
import { problemOf } from './problem';
import { prepareSearch, searchRoots, type Found, type Search } from './search';
import { bootstrap, sandwich, type Uncertainty } from './uncertainty';

export interface Comparison {
  k: number;
  parameters: number;
  criteria: Record<Criterion, number>;
  converged: boolean;
  starts: Found['starts'];
}

export interface Details {
  /** measures × classes. */
  courses: CourseEstimates[][];
  odds: OddsEstimate[];
  /** How far apart the classes lie in each measure. */
  separations: number[];
  hasErrors: boolean;
  resamples: number;
  comparison: Comparison[];
  chosen: number;
}

export type LatentClassFit = GroupFit<LatentClassModel, Details>;

type Solution = Found & Comparison;

const AUTOMATIC_MOST = 6;
/** An automatic search ends after so many numbers of classes that are no better than the best. */
const PATIENCE = 2;
const HIGH_CORRELATION = 0.5;

const sandwichTask = defineTask(
  'robust-latent-class/sandwich',
  ({ problem }: Search, { root }: { key: string; root: Root }) => sandwich(problem, root),
);

export const classCount = (k: number): string => counted(k, 'class', 'classes');

/** As in the paper, a root that did not converge is chosen only when there is no other. */
function bestOf(solutions: Solution[], criterion: Criterion): Solution | undefined {
  return solutions.toSorted(
    (first, second) =>
      +second.converged - +first.converged ||
      first.criteria[criterion] - second.criteria[criterion],
  )[0];
}

async function solveEachK(search: Search, options: Options, context: Context) {
  const { problem } = search;
  const wanted = valuesOfK(options.k, [1, AUTOMATIC_MOST]).filter(
    (k) => k * SUBJECTS_PER_CLASS <= problem.subjects,
  );
  const solutions: Solution[] = [];
  const failed: number[] = [];
  for (const [at, k] of wanted.entries()) {
    if (!options.k && k > (bestOf(solutions, options.criterion)?.k ?? 1) + PATIENCE) break;
    const stage = context.stage(
      `Fitting ${classCount(k)}`,
      at / wanted.length,
      (at + 1) / wanted.length,
    );
    const found = await searchRoots(search, k, solutions.at(-1)?.root ?? null, stage);
    if (!found) {
      failed.push(k);
      continue;
    }
    const { root } = found;
    // The same halves for every number of classes.
    const criteria = criteriaOf(problem, root, context.random.fork('halves'));
    solutions.push({
      ...found,
      k,
      criteria,
      converged: root.converged,
      parameters: parameterCount(problem, root),
    });
  }
  return { solutions, failed };
}

async function uncertainties(
  search: Search,
  solutions: Solution[],
  options: Options,
  context: Context,
): Promise<(Uncertainty | null)[]> {
  if (options.errors === 'none') return solutions.map(() => null);
  if (options.errors === 'sandwich')
    return context.map(
      sandwichTask,
      search,
      solutions.map(({ k, root }) => ({ key: `${k}`, root })),
    );
  const results: (Uncertainty | null)[] = [];
  for (const [at, { k, root }] of solutions.entries()) {
    const stage = context.stage(
      `Resampling ${classCount(k)}`,
      at / solutions.length,
      (at + 1) / solutions.length,
    );
    results.push(await bootstrap(search.problem, root, options, stage));
  }
  return results;
}

function warningsOf(
  { k, starts, criteria }: Solution,
  details: Details,
  { design }: Input,
  options: Options,
): string[] {
  const isCorrelated = details.courses
    .flat()
    .some(({ correlation }) => correlation.value > HIGH_CORRELATION);
  const isDiscrete = design.measures.some(({ type }) => type !== 'continuous');
  const unsettled = details.comparison.filter(
    (row) => !row.converged && row.criteria[options.criterion] < criteria[options.criterion],
  );
  return [
    k === details.chosen &&
      unsettled.length > 0 &&
      `The fit with ${listed(unsettled.map((row) => String(row.k)))} classes scored better but did not converge, and was passed over. Allow more iterations.`,
    starts.tried > 1 &&
      starts.agreeing < 2 &&
      'Only one start led to these classes, so a better fit may exist. Try more starts.',
    options.errors !== 'none' &&
      !details.hasErrors &&
      'The data do not determine every parameter, so there are no standard errors. Fewer classes may help.',
    k > 1 &&
      details.comparison.length > 1 &&
      options.criterion !== 'icl' &&
      (isCorrelated || isDiscrete) &&
      `${CRITERIA[options.criterion]} tends to find too many classes when a subject’s visits are strongly correlated or measurements are counts or yes/no, as here.`,
    ...(details.resamples > 0 ? failedResampleWarnings(details.resamples, options.resamples) : []),
  ].filter((warning) => warning !== false);
}

export async function fitLatentClasses(
  input: Input,
  options: Options,
  context: Context,
): Promise<GroupFit<LatentClassModel, Details>> {
  const { visits, design } = input;
  const subjects = orderByData(visits);
  const search = prepareSearch(
    problemOf(selectSubjects(visits, subjects), design),
    visits,
    options,
  );
  const { solutions, failed } = await solveEachK(
    search,
    options,
    context.stage('Searching', 0, 0.85),
  );
  const chosen = bestOf(solutions, options.criterion)?.k ?? 0;
  const errors = await uncertainties(
    search,
    solutions,
    options,
    context.stage('Standard errors', 0.85, 1),
  );
  const comparison = solutions.map(({ k, parameters, criteria, converged, starts }) => ({
    k,
    parameters,
    criteria,
    converged,
    starts,
  }));
  const failures = failed.map(
    (k) =>
      `Every start with ${classCount(k)} was discarded: a class emptied, two coincided, or a coefficient ran away.`,
  );
  const fits = solutions.map((solution, at): LatentClassFit => {
    const { k, root, starts, criteria, parameters } = solution;
    const model = { design, form: root.form, courses: root.courses, odds: root.odds };
    const groups = groupsFromProbabilities(
      visits.ids,
      selectRows(root.probabilities, order(subjects)),
    );
    const courses = root.courses.map((own, measure) =>
      own.map((_, group) => {
        const times = membersOf(groups, group + 1).flatMap(
          (subject) => subjectLine(visits, subject, measure).x,
        );
        return courseEstimates(model, errors[at], { measure, group, times });
      }),
    );
    const odds = oddsEstimates(model, errors[at]);
    const details = {
      courses,
      odds,
      separations: separationsOf(search.problem, root),
      hasErrors: errors[at] !== null,
      resamples: errors[at]?.resamples ?? 0,
      comparison,
      chosen,
    };
    const summary = {
      ...root.form,
      measureTypes: design.measures.map(({ name, type }) => `${name}: ${type}`).join('; '),
      criterion: options.criterion,
      criterionValue: criteria[options.criterion],
      parameters,
      starts: starts.tried,
      startsAgreeing: starts.agreeing,
      startsDiscarded: starts.discarded,
    };
    const warnings = [...warningsOf(solution, details, input, options), ...failures];
    return { k, converged: root.converged, warnings, groups, summary, model, details };
  });
  return withAlternatives(fits, chosen, options.k);
}
