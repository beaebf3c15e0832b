// The likelihood with the scores integrated out, by importance sampling around each subject's posterior.
import { cholesky, logDeterminant } from '@core/numeric/cholesky';
import { matrixOf, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { findWhitening, whitenRows } from '@core/numeric/orthonormal-design';
import { Random } from '@core/numeric/random';
import { LOG_TWO_PI, logGamma } from '@core/numeric/special';
import { dot, indices, softmaxInPlace, sum } from '@core/numeric/vector';
import { viewsOf } from './climb';
import { pointScores, type Scores } from './entries';
import type { Mixture } from './mixture';
import { initialScores, type ClusterView } from './posterior';
import type { DiaryData } from './problem';

export interface Integral {
  /** On the working scale. */
  logLikelihood: number;
  /** The paper's Q: the expected log-likelihood of the entries, scores and clusters together. */
  expectedComplete: number;
  probabilities: Matrix;
  /** clusters × subjects. */
  scores: Scores[][];
}

const PAIRS_OF_DRAWS = 50;

/** The same for every subject and model: mirrored pairs whose covariance is exactly the identity. */
function standardDraws(size: number): Float64Array[] {
  if (size === 0) return [new Float64Array(0)];
  const random = new Random(1, 'importance draws');
  const half = indices(PAIRS_OF_DRAWS * size).map(() => random.normal());
  const draws = matrixOf(2 * PAIRS_OF_DRAWS, 1 + size, (row, column) =>
    column === 0 ? 1 : (-1) ** row * half[(row >> 1) * size + column - 1],
  );
  const whitening = findWhitening(draws);
  if (typeof whitening !== 'number') whitenRows(whitening, draws);
  return indices(draws.rows).map((row) => rowOf(draws, row).subarray(1));
}

function logMarginal(
  view: ClusterView,
  subject: number,
  { mean, covariance }: Scores,
  draws: Float64Array[],
): number {
  const factor = cholesky(covariance);
  if (!factor) return -Infinity;
  const rows = indices(view.size).map((row) => rowOf(factor, row));
  const point = pointScores(view.size);
  const logWeights = Float64Array.from(draws, (draw) => {
    rows.forEach((row, at) => (point.mean[at] = mean[at] + dot(row, draw)));
    return view.logJoint(subject, point) + dot(draw, draw) / 2;
  });
  return (
    softmaxInPlace(logWeights) -
    Math.log(draws.length) +
    (logDeterminant(factor) + view.size * LOG_TWO_PI) / 2
  );
}

export function integrate(problem: DiaryData, mixture: Mixture): Integral {
  const views = viewsOf(problem, mixture);
  if (!views) throw new Error('Expected a fitted mixture with positive definite covariances.');
  const subjects = problem.counts.length;
  const draws = standardDraws(views[0].size);
  const scores = views.map(({ size }) => indices(subjects).map(() => initialScores(size)));
  const probabilities = zeros(subjects, views.length);
  const logWeights = views.map(({ cluster }) => cluster.logWeight[0]);
  const logTotal = softmaxInPlace(Float64Array.from(logWeights));
  const factorials =
    problem.type === 'count'
      ? sum(problem.diaries.map(({ values }) => sum(values.map((count) => logGamma(count + 1)))))
      : 0;
  let logLikelihood = -factorials - subjects * logTotal;
  let expectedComplete = logLikelihood;
  for (const subject of indices(subjects)) {
    const own = rowOf(probabilities, subject);
    const complete = views.map((view, at) => {
      view.settle(subject, scores[at][subject], 1e-6);
      own[at] = logWeights[at] + logMarginal(view, subject, scores[at][subject], draws);
      return logWeights[at] + view.logJoint(subject, scores[at][subject]);
    });
    logLikelihood += softmaxInPlace(own);
    expectedComplete += dot(own, complete);
  }
  return { logLikelihood, expectedComplete, probabilities, scores };
}
