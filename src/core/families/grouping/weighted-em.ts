import { kMeans } from '@core/models/kmeans';
import {
  componentsOf,
  posteriorOf,
  weightedMoments,
  type Component,
  type WeightedPoints,
} from '@core/models/weighted-mixture';
import { symmetricEigen } from '@core/numeric/eigen';
import { hardMemberships } from '@core/numeric/labels';
import { diagonalMatrix, diagonalOf, divideColumns, type Matrix } from '@core/numeric/matrix';
import { iterate, type Climb } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { multiply } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { dot, sum } from '@core/numeric/vector';

/** Its objective is the weighted mean of the log densities. */
export interface MixtureFit extends Climb {
  components: Component[];
}

/** A maximisation step, which gives null to abandon the start. */
export type Update = (sample: WeightedPoints, memberships: Matrix) => Component[] | null;

const HIGHEST_CONDITION = 1e5;

/** False for a component that has lost all its weight, or is collapsing onto a line or a point. */
export function isSound({ covariance }: Component, leastVariance = 0): boolean {
  if (!covariance.values.every(Number.isFinite)) return false;
  const { values } = symmetricEigen(covariance);
  return values[values.length - 1] > Math.max(leastVariance, values[0] / HIGHEST_CONDITION);
}

export const ownCovariances: Update = (sample, memberships) => {
  const components = componentsOf(sample, memberships);
  return components.every((component) => isSound(component)) ? components : null;
};

export function climbMixture(
  sample: WeightedPoints,
  start: Component[] | null,
  update: Update,
  stopping: Stopping,
): MixtureFit | null {
  if (!start) return null;
  const total = sum(sample.weights);
  let components = start;
  let { memberships } = posteriorOf(sample.points, start);
  const climb = iterate(() => {
    const next = update(sample, memberships);
    if (!next) return NaN;
    components = next;
    const posterior = posteriorOf(sample.points, components);
    memberships = posterior.memberships;
    return dot(sample.weights, posterior.logDensities) / total;
  }, stopping);
  return Number.isFinite(climb.objective) ? { ...climb, components } : null;
}

/** Points × groups, from one run of k-means. */
export function clusterMemberships(points: Matrix, k: number, random: Random): Matrix {
  const { labels } = kMeans(points, k, random, { starts: 1, maxIterations: 10 });
  return hardMemberships(labels, k);
}

/** Centred points, each dimension divided by its standard deviation, and those deviations. */
export function withUnitVariances(points: Matrix): { points: Matrix; deviations: Float64Array } {
  const { rows } = points;
  const { covariance } = weightedMoments({ points, weights: new Float64Array(rows).fill(1) });
  const deviations = diagonalOf(covariance).map(Math.sqrt);
  return { points: divideColumns(points, deviations), deviations };
}

/** Undoes `withUnitVariances` on a fitted component. */
export function inOwnUnits(
  { share, mean, covariance }: Component,
  deviations: Float64Array,
): Component {
  const scaling = diagonalMatrix(deviations);
  return {
    share,
    mean: mean.map((value, at) => value * deviations[at]),
    covariance: multiply(scaling, multiply(covariance, scaling)),
  };
}
