import type { MixtureFit } from '@core/families/grouping/weighted-em';
import {
  normalParameters,
  traceOf,
  weightedMoments,
  type Component,
} from '@core/models/weighted-mixture';
import { diagonalMatrix, rowOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';

export const parameterCount = (components: Component[]): number =>
  components.length * (1 + normalParameters(components[0].mean.length)) - 1;

/**
 * CIC = C + ρ·d/n, where C is minus the mean over all `count` points of weight × log density.
 * `estimate` is the ρ of the penalty, when a better one than the mean weight is known.
 */
export function crossEntropyCriterion(
  { objective, components }: Pick<MixtureFit, 'objective' | 'components'>,
  meanWeight: number,
  count: number,
  estimate = meanWeight,
): number {
  return -meanWeight * objective + (estimate * parameterCount(components)) / count;
}

/** The variance of a starting component: three times the points' mean variance. */
export function startingVariance(points: Matrix): number {
  const { covariance } = weightedMoments({
    points,
    weights: new Float64Array(points.rows).fill(1),
  });
  return (3 * traceOf(covariance)) / points.columns;
}

/** Equal, round components at randomly chosen points. */
export function broadStart(
  points: Matrix,
  k: number,
  variance: number,
  random: Random,
): Component[] {
  const covariance = diagonalMatrix(new Float64Array(points.columns).fill(variance));
  return random.subset(points.rows, k).map((row): Component => {
    return { share: 1 / k, mean: rowOf(points, row).slice(), covariance };
  });
}
