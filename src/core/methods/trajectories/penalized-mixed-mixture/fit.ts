import { rankedCovariates } from '@core/families/trajectories/covariate-class-sections';
import {
  numbersOfClasses,
  searchDesign,
  searchWarnings,
  unitShift,
  withAlternatives,
  type VisitsInput,
} from '@core/families/trajectories/covariate-classes';
import { bestStart, type StartTally } from '@core/analysis/search/starts';
import { type GroupFit, groupsFromProbabilities, type Groups } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { classificationQuality, type ComparisonRow } from '@core/families/trajectories/tables';
import { covariateNames, type CovariateCoding } from '@core/data/covariates';
import type { Visits } from '@core/data/visits';
import { basisSize } from '@core/models/splines';
import { inFixedOrder, type ClassRegression } from '@core/models/wide-mixed/classes';
import { buildDesign, RANDOM_TIME_TERMS, type DesignRecipe } from '@core/models/wide-mixed/design';
import { transpose } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import { expectation } from './mixture';
import type { SelectionSetting } from './one-class';
import type { Options } from './options';
import { byMerit, pilotTask, tuneTask, type Path, type Scored } from './tuning';

export interface Model {
  codings: CovariateCoding[];
  recipe: DesignRecipe;
  classes: ClassRegression[];
}

export interface Details {
  comparison: ComparisonRow[];
  starts: StartTally;
  /** For each class. */
  tuning: { lambda: number; randomLambda: number; fixedPath: Path; randomPath: Path }[];
}

const MOST_AUTOMATIC_CLASSES = 5;
/** In units of the criterion. */
const SAME_START = 2;

export function randomCandidates(
  { codings }: Visits,
  recipe: DesignRecipe,
  options: Options,
): number[] {
  const named = covariateNames(
    codings.filter(({ column }) => options.randomCovariates.includes(column)),
  );
  const terms = recipe.covariates.flatMap(({ name }, at) =>
    named.includes(name) ? basisSize(recipe.basis) + at : [],
  );
  return [...RANDOM_TIME_TERMS[options.random], ...terms];
}

export function classify(visits: Visits, { recipe, classes }: Model): Groups {
  const { memberships } = expectation(buildDesign(visits, recipe), classes);
  return groupsFromProbabilities(visits.ids, transpose(memberships));
}

async function search(problem: SelectionSetting, ks: number[], context: Context) {
  const items = ks.flatMap((k) =>
    indices(k === 1 ? 1 : problem.options.starts).map((start) => ({
      key: `${k}/${start}`,
      k,
      start,
    })),
  );
  const pilots = await context.stage('Trying starts', 0, 0.6).map(pilotTask, problem, items);
  const leaders = ks.flatMap((k) => {
    const own = pilots.filter(({ classes }) => classes.length === k);
    const outcomes = own.map(({ flaw, criterion }) => (flaw ? null : { objective: -criterion }));
    const [pilot] = own.filter(({ criterion }) => Number.isFinite(criterion)).sort(byMerit);
    return pilot
      ? { key: String(k), pilot, starts: bestStart(outcomes, { margin: SAME_START }).tally }
      : [];
  });
  const tuned = await context.stage('Tuning the penalties', 0.6, 1).map(tuneTask, problem, leaders);
  return tuned
    .map((mixture, at) => ({ mixture, starts: leaders[at].starts }))
    .filter(({ mixture }) => Number.isFinite(mixture.criterion));
}

function describe(
  { visits, warnings }: VisitsInput,
  recipe: DesignRecipe,
  mixture: Scored,
  starts: StartTally,
) {
  const ordered = inFixedOrder(
    mixture.classes.map((own, at) => ({ ...own, paths: mixture.paths.at(at) })),
    visits.ids.length,
  );
  const classes = ordered.map(({ share, coefficients, variances }) => ({
    share,
    coefficients,
    variances,
  }));
  const model = { codings: visits.codings, recipe, classes };
  const features = rankedCovariates(model);
  const tuning = ordered.map(({ fixed, random, paths }) => ({
    lambda: fixed.lambda,
    randomLambda: random.lambda,
    fixedPath: paths?.fixed ?? [],
    randomPath: paths?.random ?? [],
  }));
  return {
    k: classes.length,
    converged: mixture.converged,
    logLikelihood: mixture.logLikelihood + unitShift(recipe, visits),
    bic: mixture.criterion - 2 * unitShift(recipe, visits),
    warnings: [...warnings, ...searchWarnings(mixture, starts)],
    groups: classify(visits, model),
    features,
    summary: {
      covariatesSelected: features.length,
      startsAtBest: starts.atBest,
      startsFailed: starts.failed,
    },
    model,
    details: { starts, tuning },
  };
}

export async function fit(
  input: VisitsInput,
  options: Options,
  context: Context,
): Promise<GroupFit<Model, Details>> {
  const { visits } = input;
  const { recipe, design } = searchDesign(visits, options.degree);
  const problem = { design, candidates: randomCandidates(visits, recipe, options), options };
  const found = await search(
    problem,
    numbersOfClasses(options.k, MOST_AUTOMATIC_CLASSES, visits),
    context,
  );
  const described = found.map(({ mixture, starts }) => describe(input, recipe, mixture, starts));
  const comparison = described.map(({ k, logLikelihood, bic, groups }, at) => {
    const { parameters, flaw } = found[at].mixture;
    const note = flaw ? `passed over: ${flaw}` : '';
    return { k, logLikelihood, parameters, bic, ...classificationQuality(groups), note };
  });
  const fits = described.map((one) => ({ ...one, details: { ...one.details, comparison } }));
  const best = found
    .map(({ mixture }) => mixture)
    .sort(byMerit)
    .at(0);
  return withAlternatives(fits, best?.classes.length ?? 0, options.k);
}
