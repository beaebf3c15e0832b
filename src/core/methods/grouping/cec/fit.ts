import { compactSpace } from '@core/families/grouping/compact-space';
import { numberBySize } from '@core/analysis/numbering';
import type { Samples } from '@core/families/matrices/samples';
import type { Criterion } from '@core/families/matrices/group-sections';
import type { Overview, Projection } from '@core/families/matrices/space';
import { type GroupFit, groupsFromLabels } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { counted } from '@core/data/text';
import type { Component } from '@core/models/weighted-mixture';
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
  criterion: Criterion;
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

function warningsOf(solution: Solution, startingGroups: number, { k }: Options): string[] {
  const warnings = [];
  const wasFree = !k || k[0] < k[1];
  if (wasFree && startingGroups > 1 && sizeOf(solution) === startingGroups) {
    warnings.push(
      `None of the ${counted(startingGroups, 'starting group')} was removed, so the data may hold more. Start with more groups, if there are samples enough.`,
    );
  }
  return warnings;
}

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
): Promise<GroupFit<Model, Details>> {
  const { points, projection, overview, reduction } = compactSpace(matrix, options);
  const { problem, paths } = await searchShapes(points, options, context);
  const all = paths.flat();
  const bests = [...new Set(all.map(sizeOf))]
    .sort((a, b) => a - b)
    .map((k) => cheapest(all.filter((solution) => sizeOf(solution) === k)));
  const criterion: Criterion = {
    name: options.penalty ? 'Cross-entropy with the parameters’ cost' : 'Cross-entropy',
    better: 'lower',
    scores: bests.map((solution) => ({ k: sizeOf(solution), value: solution.score })),
  };
  const { smallest, shape } = problem;
  const startingGroups = problem.families.length;
  const preferred = paths.map((path) => sizeOf(cheapest(path)));
  const shared = { overview, reduction, criterion, preferred, startingGroups, smallest, shape };

  const resultOf = (solution: Solution): GroupFit<Model, Details> => {
    const { cost, score, trace, converged } = solution;
    const k = sizeOf(solution);
    const { labels, clusters } = numberBySize(solution.labels, k);
    const splitGains = clusters.map((own) => clusters.map((at) => solution.splitGains[own][at]));
    const startsAtBest = all.filter((other) => Math.abs(other.score - score) < SAME_SCORE).length;
    return {
      k,
      converged,
      warnings: warningsOf(solution, startingGroups, options),
      groups: groupsFromLabels(matrix.sampleIds, labels, k),
      summary: { crossEntropy: cost, shape, dimensions: points.columns, startsAtBest },
      model: { projection, components: clusters.map((at) => solution.components[at]) },
      details: { ...shared, cost, splitGains, trace },
    };
  };
  const best = cheapest(bests);
  return { ...resultOf(best), alternatives: bests.filter((own) => own !== best).map(resultOf) };
}
