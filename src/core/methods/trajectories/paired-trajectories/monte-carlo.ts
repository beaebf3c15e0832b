// The paper's Monte Carlo EM, with the Gibbs sampler of its Appendix A.
import type { Context } from '@core/analysis/tasks';
import { cholesky, choleskySolve, solveUpperInPlace } from '@core/numeric/cholesky';
import { matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { dot, indices, softmaxInPlace } from '@core/numeric/vector';
import { viewsOf } from './climb';
import { pointScores, type Scores } from './entries';
import { integrate } from './integrate';
import { clustersOf, inStandardForm, type Mixture } from './mixture';
import type { ClusterView } from './posterior';
import type { DiaryData } from './problem';
import { ClusterSums, updateCluster } from './update';

const MOST_ITERATIONS = 25;
const BURN_IN = 500;
/** Two changes in a row of the log-likelihood that are smaller than this end the iteration. */
const SETTLED = 0.1;

const scheduledDraws = (iteration: number): number =>
  iteration < 5 ? 500 : iteration < 10 ? 5000 : iteration < 20 ? 10_000 : 20_000;

/** For each period, the factor of the precision of its scores given the other period's. */
function conditionalFactors({ periods, precision }: ClusterView): (Matrix | null)[] {
  return periods.map(({ rank, first }) =>
    cholesky(matrixOf(rank, rank, (row, column) => rowOf(precision, first + row)[first + column])),
  );
}

/** Metropolis–Hastings for each period's scores, proposing from their distribution given the other's. */
function moveScores(
  view: ClusterView,
  factors: (Matrix | null)[],
  subject: number,
  state: Scores,
  random: Random,
): void {
  view.periods.forEach((entries, period) => {
    const { rank, first } = entries;
    const factor = factors[period];
    if (!factor) return;
    const before = entries.evaluate(subject, state);
    const kept = state.mean.slice(first, first + rank);
    const pull = choleskySolve(
      factor,
      indices(rank).map((row) => dot(rowOf(view.precision, first + row), state.mean)),
    );
    const noise = solveUpperInPlace(
      factor,
      kept.map(() => random.normal()),
    );
    state.mean.set(
      kept.map((value, at) => value - pull[at] + noise[at]),
      first,
    );
    if (Math.log(random.uniform()) > entries.evaluate(subject, state) - before)
      state.mean.set(kept, first);
  });
}

function iterateOnce(
  problem: DiaryData,
  mixture: Mixture,
  draws: number,
  random: Random,
): { next: Mixture; logLikelihood: number } | null {
  const views = viewsOf(problem, mixture);
  if (!views) return null;
  const { probabilities, scores, logLikelihood } = integrate(problem, mixture);
  const sums = views.map((view) => new ClusterSums(problem, view));
  const factors = views.map(conditionalFactors);
  for (const subject of indices(problem.counts.length)) {
    // Labels mix slowly with the scores held, so each chain begins in a cluster drawn from the posterior.
    let cluster = random.categorical(rowOf(probabilities, subject));
    const state = pointScores(views[0].size);
    state.mean.set(scores[cluster][subject].mean);
    for (let draw = -Math.min(BURN_IN, draws); draw < draws; draw++) {
      moveScores(views[cluster], factors[cluster], subject, state, random);
      const chances = Float64Array.from(
        views,
        (view) => view.cluster.logWeight[0] + view.logJoint(subject, state),
      );
      softmaxInPlace(chances);
      cluster = random.categorical(chances);
      if (draw >= 0) sums[cluster].add(state, 1 / draws);
    }
  }
  const next = { shape: mixture.shape, point: mixture.point.slice() };
  clustersOf(next).forEach((cluster, at) => updateCluster(problem, cluster, sums[at]));
  return viewsOf(problem, next) && { next, logLikelihood };
}

/** Continues from a fit until the paper's rule (eq. 13) is met or the likelihood stops moving. */
export function monteCarloEm(
  problem: DiaryData,
  start: Mixture,
  mostDraws: number,
  context: Context,
): Mixture & { converged: boolean } {
  const bases = problem.diaries.map(({ basis }) => basis);
  let mixture = start;
  const trace: number[] = [];
  for (let iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
    const result = iterateOnce(
      problem,
      mixture,
      Math.min(mostDraws, scheduledDraws(iteration)),
      context.random,
    );
    if (!result) break;
    const before = mixture.point;
    mixture = inStandardForm(result.next, bases);
    trace.unshift(result.logLikelihood);
    const isStill = mixture.point.every(
      (value, at) => Math.abs(value - before[at]) < 0.005 * (Math.abs(before[at]) + 0.001),
    );
    const isLevel = [1, 2].every((age) => Math.abs(trace[age - 1] - trace[age]) < SETTLED);
    if (isStill || isLevel) return { ...mixture, converged: true };
    context.progress(iteration / MOST_ITERATIONS);
  }
  return { ...mixture, converged: false };
}
