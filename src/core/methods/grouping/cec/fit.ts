import { chooseAmong, type Searched } from '@core/analysis/search/choice';
import { GROUPS, type Criterion } from '@core/analysis/search/description';
import { bestStart } from '@core/analysis/search/starts';
import { compactSpace } from '@core/families/grouping/compact-space';
import { numberBySize } from '@core/analysis/numbering';
import type { Samples } from '@core/families/matrices/samples';
import type { Overview, Projection } from '@core/families/matrices/space';
import { type GroupFit, groupsFromLabels } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import type { Component } from '@core/models/weighted-mixture';
import { labelCounts } from '@core/numeric/labels';
import type { Matrix } from '@core/numeric/matrix';
import { argMin, indices } from '@core/numeric/vector';
import type { Options } from './options';
import { problemsOf } from './problem';
import { startTask, type Solution } from './search';

export interface Model {
  projection: Projection;
  components: Component[];
}

export interface Details extends Pick<Solution, 'cost' | 'splitGains' | 'trace'> {
  overview: Overview;
  reduction: string;
  /** The number of groups that each start preferred. */
  preferred: number[];
  startingGroups: number;
  smallest: number;
  shape: string;
}

const SAME_SCORE = 1e-9;

const sizeOf = ({ components }: Solution): number => components.length;
const cheapest = (solutions: Solution[]): Solution =>
  solutions[argMin(solutions.map(({ score }) => score))];

/** Every start's solutions, for the shape that reached the lowest score. */
async function searchShapes(points: Matrix, options: Options, context: Context) {
  const { algorithm, start, iterations, penalty } = options;
  const items = indices(options.starts).map((at) => ({ key: `${at}` }));
  const isWanted = (solution: Solution) => sizeOf(solution) <= (options.k?.[1] ?? Infinity);
  const problems = problemsOf(points, options);
  const searches = [];
  for (const [at, problem] of problems.entries()) {
    const stage = context.stage(
      `Shape: ${problem.shape}`,
      at / problems.length,
      (at + 1) / problems.length,
    );
    const search = { ...problem, algorithm, start, iterations, penalty };
    const paths = await stage.map(startTask, search, items);
    searches.push({ problem, paths: paths.map((path) => path.filter(isWanted)) });
  }
  return searches[argMin(searches.map(({ paths }) => cheapest(paths.flat()).score))];
}

export async function fit(
  { matrix }: Samples,
  options: Options,
  context: Context,
): Promise<Searched<GroupFit<Model, Details>>> {
  const { points, projection, overview, reduction } = compactSpace(matrix, options);
  const { problem, paths } = await searchShapes(points, options, context);
  const all = paths.flat().map((solution) => ({ ...solution, objective: -solution.score }));
  const counts = [...new Set(all.map(sizeOf))].sort((a, b) => a - b);
  const trials = counts.flatMap((k) => {
    const own = all.filter((solution) => sizeOf(solution) === k);
    const { best, tally } = bestStart(own, { margin: SAME_SCORE });
    const starts = { ...tally, tried: paths.length };
    return best ? { ...best, k, starts, sizes: labelCounts(best.labels, k) } : [];
  });
  const criterion: Criterion = {
    name: options.penalty ? 'Cross-entropy with the parameters’ cost' : 'Cross-entropy',
    better: 'lower',
    // Scores are per sample, so this is a difference of 1 in log-likelihood.
    closeWithin: 1 / points.rows,
  };
  const { smallest, shape } = problem;
  const startingGroups = problem.families.length;
  const preferred = paths.map((path) => sizeOf(cheapest(path)));
  const shared = { overview, reduction, preferred, startingGroups, smallest, shape };
  const limit = Math.min(startingGroups, options.k?.[1] ?? Infinity);
  const edge = limit === startingGroups && {
    atLimit: 'Start with more groups, if there are samples enough.',
  };
  const plan = { noun: GROUPS, criterion, limit, ...edge };
  return chooseAmong(plan, trials, (solution): GroupFit<Model, Details> => {
    const { k, cost, trace, converged } = solution;
    const { labels, clusters } = numberBySize(solution.labels, k);
    const splitGains = clusters.map((own) => clusters.map((at) => solution.splitGains[own][at]));
    return {
      k,
      converged,
      warnings: [],
      groups: groupsFromLabels(matrix.sampleIds, labels, k),
      summary: { crossEntropy: cost, shape, dimensions: points.columns },
      model: { projection, components: clusters.map((at) => solution.components[at]) },
      details: { ...shared, cost, splitGains, trace },
    };
  });
}
