import { rankedCovariates } from '@core/families/trajectories/covariate-class-sections';
import {
  numbersOfClasses,
  searchDesign,
  unitShift,
  type VisitsInput,
} from '@core/families/trajectories/covariate-classes';
import { chooseFit, type Searched } from '@core/analysis/search/choice';
import { BY_BIC } from '@core/analysis/search/description';
import { startsForEachK } from '@core/analysis/search/starts';
import { type GroupFit, groupsFromProbabilities, type Groups } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { classFigures, FOR_CLASSES } from '@core/families/trajectories/class-search';
import { covariateNames, type CovariateCoding } from '@core/data/covariates';
import type { Visits } from '@core/data/visits';
import { basisSize } from '@core/models/splines';
import { inFixedOrder, type ClassRegression } from '@core/models/wide-mixed/classes';
import { buildDesign, RANDOM_TIME_TERMS, type DesignRecipe } from '@core/models/wide-mixed/design';
import { transpose } from '@core/numeric/matrix';
import { expectation } from './mixture';
import { CRITERION_NAMES, type Options } from './options';
import { searchStarts, type Path, type Scored } from './tuning';

export interface Model {
  codings: CovariateCoding[];
  recipe: DesignRecipe;
  classes: ClassRegression[];
}

export interface Details {
  /** For each class. */
  tuning: { lambda: number; randomLambda: number; fixedPath: Path; randomPath: Path }[];
}

export type SelectionFit = Searched<GroupFit<Model, Details>>;

const MOST_AUTOMATIC_CLASSES = 5;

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

function describe({ visits, warnings }: VisitsInput, recipe: DesignRecipe, mixture: Scored) {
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
    warnings,
    groups: classify(visits, model),
    features,
    summary: { covariatesSelected: features.length },
    model,
    details: { tuning },
  };
}

export async function fit(
  input: VisitsInput,
  options: Options,
  context: Context,
): Promise<SelectionFit> {
  const { visits } = input;
  const { recipe, design } = searchDesign(visits, options.degree);
  const problem = { design, candidates: randomCandidates(visits, recipe, options), options };
  const counts = numbersOfClasses(options.k, MOST_AUTOMATIC_CLASSES, visits);
  const winners = await searchStarts(problem, startsForEachK(counts, options.starts), context);
  const trials = winners.flatMap(({ best, tally: starts }) => {
    if (!best) return [];
    const { parameters: parameterCount, flaw } = best.mixture;
    const fit = describe(input, recipe, best.mixture);
    const { k, converged, logLikelihood, bic: score } = fit;
    return {
      ...{ k, converged, logLikelihood, score, parameterCount, starts, fit },
      ...classFigures(fit.groups),
      ...(flaw && { flaw: `was stopped with ${flaw}` }),
    };
  });
  const criterion = {
    ...BY_BIC,
    name: `Complete-data ${CRITERION_NAMES[options.criterion]}`,
    note: 'The criterion is counted per visit and also charges for uncertain membership, so it cannot be compared with another method’s BIC.',
  };
  const plan = {
    ...FOR_CLASSES,
    criterion,
    counts,
    asked: options.k,
    remedy: 'use fewer covariates',
  };
  return chooseFit(plan, { trials, counts }, ({ fit }) => fit);
}
