import { failedResampleWarnings } from '@core/analysis/resampling';
import { valuesOfK } from '@core/analysis/common-options';
import { chooseFit, tryEachK, type Searched, type SearchPlan } from '@core/analysis/search/choice';
import type { Trial } from '@core/analysis/search/description';
import { FOR_CLASSES } from '@core/families/trajectories/class-search';
import { groupsFromProbabilities, membersOf, type GroupFit } from '@core/analysis/results';
import { defineTask, type Context } from '@core/analysis/tasks';
import { subjectLine } from '@core/families/trajectories/figures';
import { counted } from '@core/data/text';
import { orderByData, selectSubjects } from '@core/data/visits';
import { largestColumns, selectRows } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { labelCounts } from '@core/numeric/labels';
import { order } from '@core/numeric/vector';
import { criteriaOf, separationsOf } from './criteria';
import {
  courseEstimates,
  oddsEstimates,
  type CourseEstimates,
  type OddsEstimate,
} from './estimates';
import { SUBJECTS_PER_CLASS, type Input } from './input';
import { isOneYesNo, LOGISTIC_PLAN, logisticScores } from './logistic-bic';
import { parameterCount, type LatentClassModel, type Root } from './mixture';
import { CRITERIA, usesLikelihood, type Criterion, type Options } from './options';
import { problemOf } from './problem';
import { prepareSearch, searchRoots, type Found, type Search } from './search';
import { bootstrap, sandwich, type Uncertainty } from './uncertainty';

export interface Details {
  /** measures × classes. */
  courses: CourseEstimates[][];
  odds: OddsEstimate[];
  /** How far apart the classes lie in each measure. */
  separations: number[];
  hasErrors: boolean;
  resamples: number;
}

export type LatentClassFit = Searched<GroupFit<LatentClassModel, Details>>;

type Solution = Found & Trial & { parameterCount: number };

const AUTOMATIC_MOST = 6;
/** An automatic search ends after so many numbers of classes that are no better than the best. */
const PATIENCE = 2;
const HIGH_CORRELATION = 0.5;

const sandwichTask = defineTask(
  'robust-latent-class/sandwich',
  ({ problem }: Search, { root }: { key: string; root: Root }) => sandwich(problem, root),
);

export const classCount = (k: number): string => counted(k, 'class', 'classes');

const isByLogistic = ({ problem, options }: Search) =>
  options.criterion === null && isOneYesNo(problem);

function planOf(search: Search, asked: Options['k']): SearchPlan<Solution> {
  const { subjects } = search.problem;
  return {
    ...FOR_CLASSES,
    criterion: {
      name: CRITERIA[search.options.criterion ?? 'icl'],
      better: 'lower',
      closeWithin: 2,
      note: `Lower is better. ${CRITERIA.icl} allows for correlation within subjects. The others are the paper’s: they treat visits as independent, and so tend to favour too many classes. A start fails when a class has under 1% of the subjects or fewer than 5, when two classes coincide, or when a log odds passes ±10.`,
    },
    counts: valuesOfK(asked, [1, AUTOMATIC_MOST]).filter((k) => k * SUBJECTS_PER_CLASS <= subjects),
    asked,
    patience: PATIENCE,
    needsConvergence: true,
    ...(isByLogistic(search) && LOGISTIC_PLAN),
  };
}

function scoresOf(search: Search, root: Root, halves: Random): Pick<Trial, 'score' | 'figures'> {
  const criteria = criteriaOf(search.problem, root, halves);
  const own = isByLogistic(search) ? logisticScores(search.problem, root) : null;
  const criterion = search.options.criterion ?? 'icl';
  const others = (Object.keys(CRITERIA) as Criterion[]).filter((name) => own || name !== criterion);
  const figures = Object.fromEntries(others.map((name) => [CRITERIA[name], criteria[name]]));
  return { score: own?.score ?? criteria[criterion], figures: { ...own?.figures, ...figures } };
}

async function solve(
  search: Search,
  k: number,
  fewer: Root | null,
  context: Context,
  halves: Random,
): Promise<Solution | null> {
  const found = await searchRoots(search, k, fewer, context);
  if (!found) return null;
  const { root } = found;
  return {
    ...found,
    k,
    ...scoresOf(search, root, halves),
    converged: root.converged,
    parameterCount: parameterCount(search.problem, root),
    sizes: [...labelCounts(largestColumns(root.probabilities), k)],
  };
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
  wasChoice: boolean,
  details: Details,
  { design }: Input,
  options: Options,
): string[] {
  const isCorrelated = details.courses
    .flat()
    .some(({ correlation }) => correlation.value > HIGH_CORRELATION);
  const isDiscrete = design.measures.some(({ type }) => type !== 'continuous');
  return [
    options.errors !== 'none' &&
      !details.hasErrors &&
      'The data do not determine every parameter, so there are no standard errors. Fewer classes may help.',
    wasChoice &&
      !usesLikelihood(options) &&
      (isCorrelated || isDiscrete) &&
      `${CRITERIA[options.criterion ?? 'icl']} tends to find too many classes when a subject’s visits are strongly correlated or measurements are counts or yes/no, as here.`,
    ...(details.resamples > 0 ? failedResampleWarnings(details.resamples, options.resamples) : []),
  ].filter((warning) => warning !== false);
}

export async function fitLatentClasses(
  input: Input,
  options: Options,
  context: Context,
): Promise<LatentClassFit> {
  const { visits, design } = input;
  const subjects = orderByData(visits);
  const search = prepareSearch(
    problemOf(selectSubjects(visits, subjects), design),
    visits,
    options,
  );
  const plan = planOf(search, options.k);
  const searching = context.stage('Searching', 0, 0.85);
  const tried = await tryEachK(
    plan,
    // The same halves for every number of classes.
    async ([k], stage, fewer) => [
      await solve(search, k, fewer.at(-1)?.root ?? null, stage, searching.random.fork('halves')),
    ],
    searching,
    'inTurn',
  );
  const solutions = tried.trials;
  const errors = await uncertainties(
    search,
    solutions,
    options,
    context.stage('Standard errors', 0.85, 1),
  );
  return chooseFit(plan, tried, (solution) => {
    const { k, root, starts, score, parameterCount: parameters } = solution;
    const at = solutions.findIndex((own) => own.k === k);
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
    };
    const summary = {
      ...root.form,
      measureTypes: design.measures.map(({ name, type }) => `${name}: ${type}`).join('; '),
      criterion: options.criterion ?? (isByLogistic(search) ? 'logistic-bic' : 'icl'),
      criterionValue: score,
      parameters,
      startsAgreeing: starts.atBest,
      startsDiscarded: starts.failed,
    };
    const warnings = warningsOf(k > 1 && solutions.length > 1, details, input, options);
    return { k, converged: root.converged, warnings, groups, summary, model, details };
  });
}
