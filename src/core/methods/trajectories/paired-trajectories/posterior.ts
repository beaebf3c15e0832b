// A normal approximation to a subject's scores within one cluster.
import { cholesky, choleskyInverse, logDeterminant } from '@core/numeric/cholesky';
import { addToDiagonal, zeros, type Matrix } from '@core/numeric/matrix';
import { LOG_TWO_PI } from '@core/numeric/special';
import { addScaled } from '@core/numeric/vector';
import { Entries, pointScores, type Scores } from './entries';
import type { Cluster } from './mixture';
import type { DiaryData } from './problem';

const MOST_STEPS = 40;
const MOST_HALVINGS = 12;

export function initialScores(size: number): Scores {
  const scores = pointScores(size);
  addToDiagonal(scores.covariance, 1e-3);
  return scores;
}

export class ClusterView {
  readonly periods: Entries[];
  readonly size: number;
  private readonly gradient: Float64Array;
  private readonly information: Matrix;
  private readonly factor: Matrix;
  private readonly move: Scores;
  private logSpread = 0;

  private constructor(
    private readonly problem: DiaryData,
    readonly cluster: Cluster,
    readonly precision: Matrix,
    private readonly logVolume: number,
  ) {
    this.periods = cluster.periods.map((_, period) => new Entries(problem, cluster, period));
    this.size = precision.rows;
    this.gradient = new Float64Array(this.size);
    this.information = zeros(this.size, this.size);
    this.factor = zeros(this.size, this.size);
    this.move = pointScores(this.size);
  }

  /** Null when the scores' covariance is not positive definite. */
  static of(problem: DiaryData, cluster: Cluster): ClusterView | null {
    const factor = cholesky(cluster.covariance);
    return (
      factor && new ClusterView(problem, cluster, choleskyInverse(factor), logDeterminant(factor))
    );
  }

  /** The expected log density of the subject's entries and scores. */
  logJoint(subject: number, scores: Scores): number {
    const { size } = this;
    const { mean, covariance } = scores;
    let total = -(this.logVolume + size * LOG_TWO_PI) / 2;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        const at = row * size + column;
        total -=
          (this.precision.values[at] * (covariance.values[at] + mean[row] * mean[column])) / 2;
      }
    }
    for (const entries of this.periods) total += entries.evaluate(subject, scores);
    return total;
  }

  /**
   * Moves `scores` to the normal distribution that is closest to the subject's posterior, by
   * Newton steps, and returns the resulting lower bound on its log-likelihood. `periods` are left
   * evaluated there.
   */
  settle(subject: number, scores: Scores, tolerance: number): number {
    let bound = this.bound(subject, scores);
    for (let step = 0; step < MOST_STEPS; step++) {
      // A first step is worth taking for less, or slow drifts of the parameters would be missed.
      if (!(this.propose(scores) > (step === 0 ? tolerance / 100 : tolerance))) break;
      let share = 1;
      this.shift(scores, share);
      let reached = this.bound(subject, scores);
      for (let halving = 0; !(reached >= bound) && halving < MOST_HALVINGS; halving++) {
        share /= 2;
        this.shift(scores, -share);
        reached = this.bound(subject, scores);
      }
      if (!(reached >= bound)) {
        this.shift(scores, -share);
        return this.bound(subject, scores);
      }
      bound = reached;
    }
    return bound;
  }

  private bound(subject: number, scores: Scores): number {
    const factor = cholesky(scores.covariance, this.factor);
    this.logSpread = factor ? logDeterminant(factor) : -Infinity;
    return this.logJoint(subject, scores) + (this.logSpread + this.size * (1 + LOG_TWO_PI)) / 2;
  }

  private shift({ mean, covariance }: Scores, share: number): void {
    addScaled(mean, this.move.mean, share);
    addScaled(covariance.values, this.move.covariance.values, share);
  }

  /** Sets `move` to a Newton step, and returns the gain that it promises. */
  private propose({ mean, covariance }: Scores): number {
    const { size, gradient, information, move } = this;
    information.values.set(this.precision.values);
    for (let row = 0; row < size; row++) {
      gradient[row] = 0;
      for (let column = 0; column < size; column++)
        gradient[row] -= information.values[row * size + column] * mean[column];
    }
    for (const entries of this.periods) this.addEvidence(entries);
    const factor = cholesky(information, this.factor);
    if (!factor) return 0;
    const target = choleskyInverse(factor).values;
    let gain = -size - logDeterminant(factor) - this.logSpread;
    for (let row = 0; row < size; row++) {
      move.mean[row] = 0;
      for (let column = 0; column < size; column++) {
        const at = row * size + column;
        move.mean[row] += target[at] * gradient[column];
        move.covariance.values[at] = target[at] - covariance.values[at];
        gain += information.values[at] * covariance.values[at];
      }
      gain += move.mean[row] * gradient[row];
    }
    return gain / 2;
  }

  private addEvidence({
    functions,
    rank,
    first,
    from,
    count,
    slopes,
    curvatures,
    period,
  }: Entries): void {
    const { cells } = this.problem.diaries[period];
    const { size, gradient, information } = this;
    const { columns, values } = functions;
    for (let row = 0; row < rank; row++) {
      let pull = 0;
      for (let step = 0; step < count; step++)
        pull += slopes[step] * values[cells[from + step] * columns + 1 + row];
      gradient[first + row] += pull;
      for (let column = 0; column <= row; column++) {
        let total = 0;
        for (let step = 0; step < count; step++) {
          const at = cells[from + step] * columns + 1;
          total += curvatures[step] * values[at + row] * values[at + column];
        }
        information.values[(first + row) * size + first + column] += total;
        if (column < row) information.values[(first + column) * size + first + row] += total;
      }
    }
  }
}
