import { bestTrial, chooseFit, tryEachK, type Searched } from '@core/analysis/search/choice';
import { gapWarnings, requireValueInEachSample } from '@core/families/matrices/gappy';
import { numberBySize } from '@core/analysis/numbering';
import { selectModelFeatures } from '@core/families/matrices/samples';
import type { Fitted } from '@core/analysis/method';
import { type GroupFit, groupsFromProbabilities, type Prediction } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import type { CovariateCoding } from '@core/data/covariates';
import type { Dataset } from '@core/data/dataset';
import { listed } from '@core/data/text';
import {
  largestColumns,
  selectColumns,
  selectRows,
  submatrix,
  type Matrix,
} from '@core/numeric/matrix';
import { biclustersOf } from './blocks';
import { checkFit, type FitCheck } from './bootstrap';
import type { Parameters } from './cells';
import { withCells, type State } from './em';
import { designOf, requireKind, type Input } from './input';
import { fixedPoint, proportionsOf } from './memberships';
import type { Options } from './options';
import { constantTerm, problemOf, recipeOf, type Recipe } from './problem';
import { type Found, type GridPoint, planFor, solveEachK } from './search';
import { sketchOf } from './start';

export interface Model extends Parameters, Recipe {
  featureIds: string[];
  codings: CovariateCoding[];
  /** Features × feature groups. */
  w: Matrix;
  /** Of the sample groups. */
  proportions: Float64Array;
}

export interface Details {
  z: Matrix;
  grid: GridPoint[];
  trace: number[];
  /** Only for the fit that was chosen. */
  checks: FitCheck[];
}

export type Result = GroupFit<Model, Details>;
export type Described = Fitted<Options, Input, Searched<Result>>;

/** Both kinds of group, largest first. */
function renumbered({ z, w, levels, shapes, slopes }: State, sharedSlopes: boolean): State {
  const [ks, ls] = [z, w].map((own) => numberBySize(largestColumns(own), own.columns).clusters);
  const reorder = (blocks: Matrix) => submatrix(blocks, ls, ks);
  return {
    z: selectColumns(z, ks),
    w: selectColumns(w, ls),
    levels: reorder(levels),
    shapes: reorder(shapes),
    slopes: sharedSlopes ? selectRows(slopes, ls) : slopes,
  };
}

function covariateWarnings({ codings }: Input): string[] {
  if (codings.length === 0) return [];
  const adjusted = listed(codings.map(({ column }) => `"${column}"`));
  return [
    `Sample groups that coincide with ${adjusted} are taken for covariate effects, and cannot be found.`,
  ];
}

function resultOf(found: Found, input: Input, recipe: Recipe, grid: GridPoint[]): Result {
  const { matrix, codings, kind } = input;
  const state = renumbered(found.state, recipe.sharedSlopes);
  const { z, ...parameters } = state;
  const { featureIds } = matrix;
  return {
    k: found.k,
    converged: found.converged,
    logLikelihood: found.objective,
    bic: found.bic,
    warnings: [...found.warnings, ...covariateWarnings(input)],
    groups: groupsFromProbabilities(matrix.sampleIds, z),
    biclusters: biclustersOf(matrix, kind, state),
    summary: { featureGroups: found.l, values: kind },
    model: { ...recipe, ...parameters, featureIds, codings, proportions: proportionsOf(z) },
    details: { z, grid, trace: found.state.trace, checks: [] },
  };
}

export async function fit(
  input: Input,
  options: Options,
  context: Context,
): Promise<Searched<Result>> {
  const { matrix, design, gaps, ks, ls } = input;
  const recipe = recipeOf(input, options);
  const problem = problemOf(matrix.values, design, recipe);
  const search = {
    problem,
    sketch: sketchOf(problem),
    options,
    ls,
    constant: constantTerm(problem, recipe),
    knownCells: matrix.values.values.length - gaps,
  };
  const plan = planFor('sample', ks, options.k !== null);
  const tried = await tryEachK(
    plan,
    (counts, stage) => solveEachK(search, counts, stage),
    context.stage('Fitting', 0, 0.9),
  );
  const grid = tried.trials.flatMap((own) => own.grid);
  const shown = chooseFit(plan, tried, (found) => resultOf(found, input, recipe, grid));
  const { state } = bestTrial(plan, tried.trials);
  const checking = context.stage('Simulating from the fit', 0.9, 1);
  shown.details.checks = await checkFit(problem, state, options, checking);
  return shown;
}

/** The feature groups and all parameters stay as they were fitted. */
export function predict(model: Model, data: Dataset): Prediction {
  const matrix = selectModelFeatures(data, model.featureIds);
  requireKind(matrix, model.kind);
  const gaps = requireValueInEachSample(matrix);
  const problem = problemOf(matrix.values, designOf(data, matrix.sampleIds, model.codings), model);
  const scores = withCells(problem, (cellsAt) => cellsAt(model).sampleScores(model.w));
  const groups = groupsFromProbabilities(matrix.sampleIds, fixedPoint(scores, model.proportions));
  return { groups, warnings: gapWarnings(gaps) };
}
