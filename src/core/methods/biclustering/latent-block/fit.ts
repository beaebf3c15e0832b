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
import { bestOf, searchGrid, type Found, type GridPoint } from './search';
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
export type Described = Fitted<Options, Input, GroupFit<Model, Details>>;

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

function warningsOf({ k, l, full }: Found, { ks, ls, codings }: Input): string[] {
  const atEdge = (count: number, tried: number[], side: string) =>
    tried.length > 1 && count === tried.at(-1)
      ? `BIC may fall further beyond ${count} ${side} groups, the most that were tried. It keeps falling when the data vary gradually, so do not take that number for a finding.`
      : '';
  const adjusted = listed(codings.map(({ column }) => `"${column}"`));
  return [
    atEdge(k, ks, 'sample'),
    atEdge(l, ls, 'feature'),
    full ? '' : 'A group was left without members. Ask for fewer groups.',
    adjusted &&
      `Sample groups that coincide with ${adjusted} are taken for covariate effects, and cannot be found.`,
  ].filter(Boolean);
}

function resultOf(found: Found, input: Input, recipe: Recipe, grid: GridPoint[]): Result {
  const { matrix, codings, kind } = input;
  const state = renumbered(found.state, recipe.sharedSlopes);
  const { z, ...parameters } = state;
  const { featureIds } = matrix;
  return {
    k: found.k,
    converged: found.state.converged,
    logLikelihood: found.bound,
    bic: found.bic,
    warnings: warningsOf(found, input),
    groups: groupsFromProbabilities(matrix.sampleIds, z),
    biclusters: biclustersOf(matrix, kind, state),
    summary: { featureGroups: found.l, values: kind },
    model: { ...recipe, ...parameters, featureIds, codings, proportions: proportionsOf(z) },
    details: { z, grid, trace: found.state.trace, checks: [] },
  };
}

export async function fit(input: Input, options: Options, context: Context): Promise<Result> {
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
  const found = await searchGrid(search, ks, context.stage('Fitting', 0, 0.9));
  const grid = found.flatMap((own) => own.grid);
  const best = bestOf(found);
  const shown = resultOf(best, input, recipe, grid);
  const checking = context.stage('Simulating from the fit', 0.9, 1);
  shown.details.checks = await checkFit(problem, best.state, options, checking);
  const others = found.filter((own) => own !== best && own.full);
  return { ...shown, alternatives: others.map((own) => resultOf(own, input, recipe, grid)) };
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
