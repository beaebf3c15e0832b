import { valuesOfK } from '@core/analysis/common-options';
import type { Searched } from '@core/analysis/search/choice';
import { defineStarts, type ForK } from '@core/analysis/search/starts';
import type { Samples } from '@core/families/matrices/samples';
import type { Context } from '@core/analysis/tasks';
import { centredSamples } from '@core/models/principal-components';
import { rowsOf, type Matrix } from '@core/numeric/matrix';
import { median, variance } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { criteriaWithoutClusters } from './criteria';
import { mostClusters } from './input';
import type { Observations, Structure } from './model';
import { monteCarloEm } from './monte-carlo-em';
import type { PlaidOptions } from './options';
import { type PlaidFit, chooseClusters } from './result';
import { solutionOf, membershipsIn, type Solution } from './solution';
import { shortStart, startingViews } from './starts';

interface Shared extends Observations {
  views: Matrix[];
  options: PlaidOptions;
}

const AUTOMATIC_K: [number, number] = [1, 5];

function structureOf(options: PlaidOptions, k: number): Structure {
  return {
    k,
    overlapping: options.variant === 'full',
    ownBaselines: options.baseline === 'feature',
    sampleEffects: options.sampleEffects,
    clusterVariances: options.variances === 'cluster',
  };
}

function onKernels<Result>({ points, variances }: Shared, work: (data: Observations) => Result) {
  return withWorkspace((space) => work({ points: space.copy(points), variances }));
}

interface Run {
  objective: number;
  /** Each sample's clusters, one bit for each. */
  memberships: Int32Array;
}

const searchStarts = defineStarts<Shared, ForK, Run, Run & Solution>('plaid-mixture', {
  begin: (shared, { k, start }, random) =>
    onKernels(shared, (data) => {
      const view = shared.views[start % shared.views.length];
      const { memberships, deviance } = shortStart(
        data,
        structureOf(shared.options, k),
        view,
        random,
      );
      return { memberships, objective: -deviance / 2 };
    }),
  finish: (shared, brief, { k }, { progress, random }) =>
    onKernels(shared, (data) => {
      const structure = structureOf(shared.options, k);
      const schedule = { ...shared.options, onProgress: progress };
      const chain = monteCarloEm(data, structure, brief.memberships, schedule, random);
      const solution = solutionOf(data, chain);
      const memberships = Int32Array.from(membershipsIn(solution.probabilities));
      return { ...solution, memberships, objective: -solution.criteria.penalised / 2 };
    }),
  finishing: 'Monte Carlo EM',
  labels: ({ memberships }) => memberships,
});

export async function search(
  { matrix }: Samples,
  options: PlaidOptions,
  context: Context,
): Promise<Searched<PlaidFit>> {
  const { values } = matrix;
  const samples = values.columns;
  const rows = rowsOf(values);
  const centres = Float64Array.from(rows, (row) =>
    options.baseline === 'median' ? median(row) : 0,
  );
  const points = centredSamples(values, centres);
  const variances = Float64Array.from(rows, (row) => (variance(row) * (samples - 1)) / samples);
  const tried = valuesOfK(options.k, AUTOMATIC_K).filter((k) => k <= mostClusters(samples));
  const views = startingViews(values, Math.max(...tried), context.random.fork('views'));
  const shared = { points, variances, views, options };

  const cases = tried.map((k) => ({ k, starts: options.starts }));
  const winners = await searchStarts(shared, cases, context);
  const solutions = winners.flatMap(({ best, tally }) => (best ? { ...best, starts: tally } : []));
  const withoutClusters = criteriaWithoutClusters(shared);
  return chooseClusters({ matrix, centres, options, solutions, withoutClusters });
}
