import { rowOf, softmaxRows, transpose, type Matrix } from '@core/numeric/matrix';
import { iterate, type Climb } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { multiply } from '@core/numeric/products';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, indices, sum } from '@core/numeric/vector';

export interface SphereData {
  /** Squared distances between the samples. */
  squares: Matrix;
  dimensions: number;
  /** The variance of all samples, per dimension. */
  totalVariance: number;
  /** γ − 1: added to each cluster's size when its weight is estimated. */
  priorMembers: number;
  /** w: how many squared deviations of the pooled size each cluster's variance gains. */
  priorWeight: number;
}

export interface Sphere {
  weight: number;
  variance: number;
}

export interface SphereRun extends Climb {
  spheres: Sphere[];
  memberships: Matrix;
  logLikelihood: number;
}

/** A smaller cluster can close in on its members, and make the likelihood as large as one likes. */
const SMALLEST_GROUP = 2.5;
const COLLAPSED = 1e-10;

/** A centre is a weighted mean of samples, so squared distances to it follow from those among them. */
function distancesToCentres(squares: Matrix, memberships: Matrix) {
  const shares = transpose(memberships);
  const distances = multiply(shares, squares);
  const clusters = indices(shares.rows).map((cluster) => {
    const [own, cells] = [rowOf(shares, cluster), rowOf(distances, cluster)];
    const size = sum(own);
    const scatter = dot(own, cells) / (2 * size);
    // Dissimilarities that no points could have may give negative squares.
    for (let at = 0; at < cells.length; at++) cells[at] = Math.max(0, (cells[at] - scatter) / size);
    return { size, scatter };
  });
  return { distances, clusters };
}

/** The variance within the clusters, per dimension. */
export function pooledVariance({ squares, dimensions }: SphereData, memberships: Matrix): number {
  const { clusters } = distancesToCentres(squares, memberships);
  return sum(clusters.map(({ scatter }) => scatter)) / (squares.rows * dimensions);
}

/** Overwrites `memberships`, and returns the log-likelihood. */
function expect(
  distances: Matrix,
  spheres: Sphere[],
  dimensions: number,
  memberships: Matrix,
): number {
  const { rows: samples, columns: k, values } = memberships;
  spheres.forEach(({ weight, variance }, cluster) => {
    const peak = Math.log(weight) - (dimensions * (LOG_TWO_PI + Math.log(variance))) / 2;
    for (let at = 0; at < samples; at++) {
      values[at * k + cluster] = peak - distances.values[cluster * samples + at] / (2 * variance);
    }
  });
  return softmaxRows(memberships);
}

/** EM from `memberships`, which it overwrites. Null when a cluster empties or collapses. */
export function fitSpheres(
  problem: SphereData,
  memberships: Matrix,
  priorVariance: number,
  stopping: Stopping,
): SphereRun | null {
  const { squares, dimensions, totalVariance, priorMembers, priorWeight } = problem;
  const everyone = squares.rows + memberships.columns * priorMembers;
  // Takes the units out of the objective, so that they cannot decide when a run stops.
  const unitOffset = (squares.rows * dimensions * Math.log(totalVariance)) / 2;
  const logPrior = ({ weight, variance }: Sphere) =>
    priorMembers * Math.log(weight) -
    (priorWeight * (Math.log(variance / totalVariance) + priorVariance / variance)) / 2;
  let spheres: Sphere[] = [];
  let logLikelihood = NaN;
  const climb = iterate(() => {
    const { distances, clusters } = distancesToCentres(squares, memberships);
    if (clusters.some(({ size }) => size < SMALLEST_GROUP)) return NaN;
    spheres = clusters.map(({ size, scatter }) => ({
      weight: (size + priorMembers) / everyone,
      variance: (scatter + priorWeight * priorVariance) / (dimensions * size + priorWeight),
    }));
    if (spheres.some(({ variance }) => variance < COLLAPSED * totalVariance)) return NaN;
    logLikelihood = expect(distances, spheres, dimensions, memberships);
    return logLikelihood + sum(spheres.map(logPrior)) + unitOffset;
  }, stopping);
  return Number.isFinite(climb.objective)
    ? { ...climb, spheres, memberships, logLikelihood }
    : null;
}
