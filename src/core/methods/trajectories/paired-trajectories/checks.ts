import type { CheckPlan } from '@core/analysis/checks';
import type { GroupFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { selectSubjects } from '@core/data/visits';
import { factorOf } from '@core/numeric/cholesky';
import { copyMatrix, rowOf } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import { dot, indices } from '@core/numeric/vector';
import { Entries, pointScores } from './entries';
import type { Design, Input } from './input';
import { clustersOf, type Mixture } from './mixture';
import type { Options } from './options';
import { problemOf } from './problem';
import { prepareSearch, searchClusters } from './search';
import type { PairedModel } from './summaries';

const REFIT_STARTS = 3;
/** One cluster gets room to describe a continuum that several clusters might otherwise slice up. */
const NULL_COMPONENTS: [number, number] = [1, 4];

function subset(input: Input, subjects: number[]): Input {
  const ids = subjects.map((subject) => input.ids[subject]);
  const kept = new Set(ids);
  const diaries = input.diaries.map((diary) =>
    selectSubjects(
      diary,
      indices(diary.ids.length).filter((subject) => kept.has(diary.ids[subject])),
    ),
  );
  return { ...input, ids, diaries };
}

async function fitNull(input: Input, options: Options, context: Context): Promise<Mixture> {
  const search = prepareSearch(input, {
    ...options,
    criterion: 'bic',
    firstComponents: NULL_COMPONENTS,
    secondComponents: NULL_COMPONENTS,
  });
  const found = await searchClusters(search, 1, context);
  if (!found) throw new InputError('no-fit', 'The model with one cluster could not be fitted.');
  return found.mixture;
}

function drawEntry({ type }: Design, predictor: number, logNoise: number, random: Random): number {
  if (type === 'binary') return +(random.uniform() < logistic(predictor));
  return type === 'count'
    ? random.poisson(Math.exp(predictor))
    : random.normal(predictor, Math.exp(logNoise / 2));
}

/** The same subjects and days, with entries drawn from one cluster. */
function drawNull(input: Input, mixture: Mixture, random: Random): Input {
  const { design } = input;
  const problem = problemOf(input, design, 0);
  const [cluster] = clustersOf(mixture);
  const factor = factorOf(cluster.covariance);
  const periods = cluster.periods.map((_, period) => new Entries(problem, cluster, period));
  const diaries = input.diaries.map((diary) => ({ ...diary, values: copyMatrix(diary.values) }));
  const scores = pointScores(factor.rows);
  for (const subject of indices(input.ids.length)) {
    const sources = scores.mean.map(() => random.normal());
    scores.mean.set(sources.map((_, at) => dot(rowOf(factor, at), sources)));
    periods.forEach((entries, period) => {
      entries.evaluate(subject, scores);
      for (const step of indices(entries.count)) {
        const value = drawEntry(
          design,
          entries.predictors[step],
          cluster.periods[period].logNoise[0],
          random,
        );
        diaries[period].values.values[problem.diaries[period].visits[entries.from + step]] =
          design.centre + design.scale * value;
      }
    });
  }
  return { ...input, diaries };
}

/**
 * The gain in log-likelihood over one cluster with a further component in each period. Without that
 * component, clusters would gain in the simulated diaries too, merely by standing in for it.
 */
async function statistic(input: Input, options: Options, context: Context): Promise<number> {
  const search = prepareSearch(input, options);
  const limits = search.limits.map(([, most], period): [number, number] => {
    const rank = Math.min(most + 1, input.design.periods[period].basisSize);
    return [rank, rank];
  });
  const single = await searchClusters(
    { ...search, limits },
    1,
    context.stage('One cluster', 0, 0.3),
  );
  const grouped =
    (await searchClusters(search, options.k?.[0] ?? 2, context.stage('Clusters', 0.3, 0.9))) ??
    (await searchClusters(search, 1, context.stage('Clusters that merged', 0.9, 1)));
  if (!single || !grouped)
    throw new InputError('no-fit', 'The model with one cluster could not be fitted.');
  return grouped.score.logLikelihood - single.score.logLikelihood;
}

export const checks: CheckPlan<Options, Input, GroupFit<PairedModel>, Mixture> = {
  kind: 'model-null',
  nullDescription:
    'diaries simulated from one cluster, on the same days and with subjects differing as much',
  refitOptions(options, fit) {
    const { design, shape } = fit.model;
    const [firstComponents, secondComponents] = [0, 1].map((position): [number, number] => {
      const rank =
        shape.ranks[design.periods.findIndex((period) => period.position === position)] ?? 1;
      return [rank, rank];
    });
    return {
      ...options,
      firstComponents,
      secondComponents,
      estimation: 'quadrature',
      resamples: 0,
      starts: Math.min(options.starts, REFIT_STARTS),
    };
  },
  subset,
  fitNull,
  drawNull,
  statistic,
  statisticIsGain: true,
  takesAsCount: ({ design }) => design.type === 'count',
};
