import { valuesOfK } from '@core/analysis/common-options';
import type { Samples } from '@core/families/matrices/samples';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { centredSamples } from '@core/models/principal-components';
import { rowsOf, type Matrix } from '@core/numeric/matrix';
import { argMin, indices, median, variance } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { criteriaWithoutClusters } from './criteria';
import { mostClusters } from './input';
import type { Observations, Structure } from './model';
import { monteCarloEm } from './monte-carlo-em';
import type { PlaidOptions } from './options';
import { chooseFit, type PlaidFit } from './result';
import { solutionOf } from './solution';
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

const startTask = defineTask(
  'plaid-mixture/start',
  (shared: Shared, { k, start }: TaskItem & { k: number; start: number }, { random }) => {
    const view = shared.views[start % shared.views.length];
    return onKernels(shared, (data) =>
      shortStart(data, structureOf(shared.options, k), view, random),
    );
  },
);

const finishTask = defineTask(
  'plaid-mixture/finish',
  (shared: Shared, item: TaskItem & { k: number; memberships: Int32Array }, context) =>
    onKernels(shared, (data) => {
      const structure = structureOf(shared.options, item.k);
      const schedule = { ...shared.options, onProgress: context.progress };
      const chain = monteCarloEm(data, structure, item.memberships, schedule, context.random);
      return solutionOf(data, chain);
    }),
);

export async function search(
  { matrix }: Samples,
  options: PlaidOptions,
  context: Context,
): Promise<PlaidFit> {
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

  const items = tried.flatMap((k) =>
    indices(options.starts).map((start) => ({ key: `${k}/${start}`, k, start })),
  );
  const starts = await context.stage('Trying starts', 0, 0.5).map(startTask, shared, items);
  const best = tried.map((k) => {
    const own = starts.filter((_, at) => items[at].k === k);
    const { memberships } = own[argMin(own.map(({ deviance }) => deviance))];
    return { key: `${k}`, k, memberships };
  });
  const solutions = await context.stage('Monte Carlo EM', 0.5, 1).map(finishTask, shared, best);
  const withoutClusters = criteriaWithoutClusters(shared);
  return chooseFit({ matrix, centres, options, solutions, withoutClusters });
}
