import { solvePositive } from '../../numeric/cholesky';
import { chiSquaredTail } from '../../numeric/distributions';
import { matrixOf, rowOf, submatrix, zeros, type Matrix } from '../../numeric/matrix';
import { standardiseColumns } from '../../numeric/standardise';
import { addScaled, dot, indices, weightedMean } from '../../numeric/vector';
import { maximise } from '../effects/likelihood';
import { coxLikelihood } from './cox';
import type { FollowUp } from './follow-up';
import { kaplanMeier } from './kaplan-meier';
import type { LogRank } from './log-rank';
import { hazardData, riskSets, risksOf } from './risk-sets';

/**
 * Grambsch and Therneau's score test of coefficients that change with the Kaplan–Meier share of
 * events so far: one test for each set of columns. Null when the Cox model has no finite fit.
 */
export function testProportionalHazards(
  followUp: FollowUp,
  covariates: Matrix,
  sets: number[][],
): LogRank[] | null {
  const data = hazardData(followUp, standardiseColumns(covariates));
  const summit = maximise(coxLikelihood(data));
  if (!summit?.converged) return null;
  const steps = kaplanMeier(followUp);
  const clock = steps.map((_, place) => 1 - (steps[place - 1]?.survival ?? 1));
  const middle = weightedMean(
    clock,
    steps.map((step) => step.events),
  );
  const size = covariates.columns;
  const score = new Float64Array(size);
  const byPower = indices(3).map(() => zeros(size, size));
  const risks = risksOf(data.design, summit.point);
  for (const { subject, place, mean, covariance } of riskSets(data, risks)) {
    const when = clock[place] - middle;
    addScaled(score, rowOf(data.design, subject), when);
    addScaled(score, mean, -when);
    byPower.forEach(({ values }, power) => addScaled(values, covariance.values, when ** power));
  }
  // The constant coefficients, and then their slopes in time.
  const information = matrixOf(2 * size, 2 * size, (row, column) => {
    const { values } = byPower[+(row >= size) + +(column >= size)];
    return values[(row % size) * size + (column % size)];
  });
  return sets.map((columns) => {
    const used = [...indices(size), ...columns.map((at) => size + at)];
    const gradient = used.map((at) => (at < size ? 0 : score[at - size]));
    const step = solvePositive(submatrix(information, used), gradient);
    const statistic = step ? dot(step, gradient) : NaN;
    const degrees = columns.length;
    return { statistic, degrees, p: step ? chiSquaredTail(statistic, degrees) : NaN };
  });
}
