import { rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { accelerate, type Iteration } from '@core/numeric/optimise/accelerate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { indices, softmaxInPlace, sum } from '@core/numeric/vector';
import type { Scores } from './entries';
import { clustersOf, type Mixture, type Shape } from './mixture';
import { ClusterView, initialScores } from './posterior';
import type { DiaryData } from './problem';
import { ClusterSums, ridgePenalty, updateCluster } from './update';

export interface Climbed extends Mixture {
  /** A lower bound on the log-likelihood, less the ridge. */
  objective: number;
  probabilities: Matrix;
  converged: boolean;
}

const SCORE_TOLERANCE = 1e-3;
const NEGLIGIBLE_WEIGHT = 1e-7;

/** Null when the parameters are not those of a model. */
export function viewsOf(problem: DiaryData, mixture: Mixture): ClusterView[] | null {
  const views = clustersOf(mixture).map((cluster) => ClusterView.of(problem, cluster));
  return views.every((view) => view !== null) && mixture.point.every(Number.isFinite)
    ? views
    : null;
}

/** EM in which each subject's scores keep their distribution from one iteration to the next. */
class Em implements Iteration {
  readonly monotone = true;
  readonly probabilities: Matrix;
  /** clusters × subjects. */
  private scores: Scores[][];
  private sums: ClusterSums[] = [];

  constructor(
    private readonly problem: DiaryData,
    private readonly shape: Shape,
  ) {
    this.probabilities = zeros(problem.counts.length, shape.k);
    this.scores = this.freshScores();
  }

  evaluate(point: Float64Array): number {
    const { problem } = this;
    const views = viewsOf(problem, { shape: this.shape, point });
    if (!views) return -Infinity;
    this.sums = views.map((view) => new ClusterSums(problem, view));
    const logTotal = softmaxInPlace(
      Float64Array.from(views, ({ cluster }) => cluster.logWeight[0]),
    );
    let objective = -sum(views.map(({ cluster }) => ridgePenalty(problem, cluster)));
    problem.counts.forEach((count, subject) => {
      if (count === 0) return;
      const own = rowOf(this.probabilities, subject);
      views.forEach((view, at) => {
        own[at] =
          view.cluster.logWeight[0] +
          view.settle(subject, this.scores[at][subject], SCORE_TOLERANCE);
      });
      objective += count * (softmaxInPlace(own) - logTotal);
      own.forEach((share, at) => {
        if (share > NEGLIGIBLE_WEIGHT) this.sums[at].add(this.scores[at][subject], count * share);
      });
    });
    if (Number.isFinite(objective)) return objective;
    this.scores = this.freshScores();
    return -Infinity;
  }

  step(point: Float64Array): void {
    clustersOf({ shape: this.shape, point }).forEach((cluster, at) => {
      if (!this.sums[at]) return;
      const centre = updateCluster(this.problem, cluster, this.sums[at]);
      for (const { mean } of this.scores[at])
        centre.forEach((shift, score) => (mean[score] -= shift));
    });
  }

  private freshScores(): Scores[][] {
    const size = sum(this.shape.ranks);
    return indices(this.shape.k).map(() =>
      indices(this.probabilities.rows).map(() => initialScores(size)),
    );
  }
}

/** Null when the fit breaks down. */
export function climb(
  problem: DiaryData,
  { shape, point }: Mixture,
  limits: Stopping,
): Climbed | null {
  const em = new Em(problem, shape);
  const { objective, converged, point: reached } = accelerate(em, point.slice(), limits);
  if (!Number.isFinite(objective)) return null;
  return { shape, point: reached, objective, converged, probabilities: em.probabilities };
}
