// What a fitted cluster implies, on the scale of the entries.
import { orthonormalSplines } from '@core/models/b-splines';
import { matrixOf, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { logistic } from '@core/numeric/special';
import { dot, indices, linearSpace, sum } from '@core/numeric/vector';
import type { Design } from './input';
import { componentsOf, ownCovariance, type Cluster, type Mixture } from './mixture';

export interface PairedModel extends Mixture {
  design: Design;
}

const NODES = linearSpace(-6, 6, 61);
const DENSITIES = NODES.map((node) => Math.exp(-(node ** 2) / 2));

/** Enough points to draw the period's curves smoothly. */
export const curvePoints = ({ periods }: Design, period: number): number =>
  Math.max(61, 4 * periods[period].basisSize + 1);

export function timesOf({ periods }: Design, period: number, points: number): number[] {
  return linearSpace(...periods[period].timeRange, points);
}

function basisAt({ periods }: Design, period: number, points: number): Matrix {
  return orthonormalSplines(periods[period].basisSize, linearSpace(0, 1, points));
}

/** (1 + rank) × points: the mean and the components on the link scale. */
export function functionsOf(
  design: Design,
  cluster: Cluster,
  period: number,
  points: number,
): Matrix {
  return multiplyByTransposed(cluster.periods[period].curves, basisAt(design, period, points));
}

/** points × points: the covariance of subjects' latent curves. */
export function latentCovariance(
  design: Design,
  cluster: Cluster,
  period: number,
  points: number,
): Matrix {
  const own = cluster.periods[period];
  if (own.rank === 0) return zeros(points, points);
  const functions = multiplyByTransposed(basisAt(design, period, points), componentsOf(own));
  return multiplyByTransposed(multiply(functions, ownCovariance(cluster, own)), functions);
}

/** The expected entry when the linear predictor is normal. */
export function expectedEntry(
  { type, offset, centre, scale }: Design,
  predictor: number,
  variance: number,
): number {
  if (type === 'continuous') return centre + scale * predictor;
  if (type === 'count') return Math.exp(offset + predictor + variance / 2);
  const chances = NODES.map((node) => logistic(predictor + Math.sqrt(variance) * node));
  return dot(chances, DENSITIES) / sum(DENSITIES);
}

/** The mean over a cluster's subjects, which is what its entries average to. */
export function meanCurve(design: Design, cluster: Cluster, period: number): number[] {
  const points = curvePoints(design, period);
  const covariance = latentCovariance(design, cluster, period, points);
  return Array.from(rowOf(functionsOf(design, cluster, period, points), 0), (predictor, at) =>
    expectedEntry(design, predictor, Math.max(0, rowOf(covariance, at)[at])),
  );
}

export function correlationsOf({ rows, values }: Matrix): Matrix {
  return matrixOf(rows, rows, (row, column) => {
    const scale = Math.sqrt(values[row * (rows + 1)] * values[column * (rows + 1)]);
    return scale > 0 ? Math.max(-1, Math.min(1, values[row * rows + column] / scale)) : 0;
  });
}

/** Between each score of the first period and each of the second, row by row. */
export function crossCorrelations({ covariance, periods: [first, second] }: Cluster): number[] {
  const correlations = correlationsOf(covariance);
  return second
    ? indices(first.rank).flatMap((row) => [...rowOf(correlations, row).subarray(second.first)])
    : [];
}
