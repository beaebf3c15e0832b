import { chiSquaredTail } from '../../numeric/distributions';
import { symmetricEigen } from '../../numeric/eigen';
import { encodeLabels } from '../../numeric/labels';
import { rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { dot, sum } from '../../numeric/vector';
import { subjectsByTime, type FollowUp } from './follow-up';

export interface LogRank {
  statistic: number;
  degrees: number;
  p: number;
}

/** Tests whether the subjects with different labels share one survival curve. */
export function logRank({ times, events }: FollowUp, labels: ArrayLike<number>): LogRank {
  const { codes: groupOf, counts } = encodeLabels(labels);
  const size = counts.length;
  const atRisk = new Float64Array(size);
  const excess = new Float64Array(size);
  const covariance = zeros(size, size);
  for (const tied of subjectsByTime(times).reverse()) {
    for (const subject of tied) atRisk[groupOf[subject]]++;
    const died = tied.filter((subject) => events[subject]);
    for (const subject of died) excess[groupOf[subject]]++;
    const total = sum(atRisk);
    const spread = total > 1 ? (died.length * (total - died.length)) / (total - 1) : 0;
    for (let row = 0; row < size; row++) {
      const share = atRisk[row] / total;
      excess[row] -= died.length * share;
      for (let column = 0; column < size; column++) {
        covariance.values[row * size + column] +=
          spread * share * (+(row === column) - atRisk[column] / total);
      }
    }
  }
  return scoreTest(excess, covariance);
}

/** By a generalised inverse: the excesses sum to zero, and a group may never be at risk of an event. */
export function scoreTest(excess: Float64Array, covariance: Matrix): LogRank {
  const { values, vectors } = symmetricEigen(covariance);
  let statistic = 0;
  let degrees = 0;
  values.forEach((value, axis) => {
    if (value <= 1e-9 * Math.max(1, values[0])) return;
    const along = dot(excess, rowOf(vectors, axis));
    statistic += along ** 2 / value;
    degrees++;
  });
  return { statistic, degrees, p: degrees > 0 ? chiSquaredTail(statistic, degrees) : 1 };
}
