import { symmetricEigen } from '@core/numeric/eigen';
import { matrixOf, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import { argMax, dot, indices, sum } from '@core/numeric/vector';
import type { MeasureType } from '@core/data/visits/measure-types';

export interface Shape {
  k: number;
  /** By period: the number of components, and of splines. */
  ranks: number[];
  sizes: number[];
}

/** Every parameter is in one vector, so that iterations can be extrapolated. */
export interface Mixture {
  shape: Shape;
  point: Float64Array;
}

export interface PeriodCurves {
  /** (1 + rank) × splines: the mean, then the components. */
  curves: Matrix;
  /** The log of the variance about a subject's curve; 0 unless entries are continuous. */
  logNoise: Float64Array;
  rank: number;
  /** Where this period's scores begin among all the scores. */
  first: number;
}

/** Views into a mixture's vector. Single numbers are arrays of length 1, so that they can be written. */
export interface Cluster {
  logWeight: Float64Array;
  /** Of the scores of all periods. */
  covariance: Matrix;
  periods: PeriodCurves[];
}

const LEAST_VARIANCE = 1e-10;

export function clusterLength({ ranks, sizes }: Shape): number {
  return 1 + sum(ranks) ** 2 + sum(ranks.map((rank, at) => 1 + (1 + rank) * sizes[at]));
}

export function clustersOf({ shape, point }: Mixture): Cluster[] {
  const { k, ranks, sizes } = shape;
  let used = 0;
  const take = (length: number) => point.subarray(used, (used += length));
  const matrix = (rows: number, columns: number) => ({
    rows,
    columns,
    values: take(rows * columns),
  });
  return indices(k).map(() => ({
    logWeight: take(1),
    covariance: matrix(sum(ranks), sum(ranks)),
    periods: ranks.map((rank, at) => ({
      curves: matrix(1 + rank, sizes[at]),
      logNoise: take(1),
      rank,
      first: sum(ranks.slice(0, at)),
    })),
  }));
}

export function componentsOf({ curves, rank }: PeriodCurves): Matrix {
  return { rows: rank, columns: curves.columns, values: curves.values.subarray(curves.columns) };
}

export function ownCovariance({ covariance }: Cluster, { rank, first }: PeriodCurves): Matrix {
  return matrixOf(rank, rank, (row, column) => rowOf(covariance, first + row)[first + column]);
}

/** The same model with orthonormal components, uncorrelated within a period, largest variance first. */
export function normalised(mixture: Mixture): Mixture {
  const result = { shape: mixture.shape, point: mixture.point.slice() };
  for (const cluster of clustersOf(result)) {
    const size = cluster.covariance.rows;
    const rotation = zeros(size, size);
    for (const period of cluster.periods.filter(({ rank }) => rank > 0)) {
      const components = componentsOf(period);
      const { vectors } = symmetricEigen(
        crossProduct(components, multiply(ownCovariance(cluster, period), components)),
      );
      for (const row of indices(period.rank)) {
        const overlaps = indices(period.rank).map((old) =>
          dot(rowOf(vectors, row), rowOf(components, old)),
        );
        rowOf(rotation, period.first + row).set(overlaps, period.first);
      }
      components.values.set(vectors.values.subarray(0, components.values.length));
    }
    if (size === 0) continue;
    const rotated = multiplyByTransposed(multiply(rotation, cluster.covariance), rotation);
    for (const at of indices(size)) rotated.values[at * (size + 1)] += LEAST_VARIANCE;
    cluster.covariance.values.set(rotated.values);
  }
  return result;
}

/** Reverses a component and its scores, in place. */
export function flipComponent(
  { covariance }: Cluster,
  period: PeriodCurves,
  component: number,
): void {
  const coefficients = rowOf(period.curves, 1 + component);
  coefficients.set(coefficients.map((value) => -value));
  const score = period.first + component;
  for (const other of indices(covariance.rows)) {
    covariance.values[score * covariance.rows + other] *= -1;
    covariance.values[other * covariance.rows + score] *= -1;
  }
}

/** Clusters from the largest, and each component positive where it is furthest from zero. */
export function inStandardForm(mixture: Mixture, bases: Matrix[]): Mixture {
  const { shape, point } = normalised(mixture);
  const length = clusterLength(shape);
  const blocks = indices(shape.k).map((at) => point.subarray(at * length, (at + 1) * length));
  blocks.sort(([firstWeight], [secondWeight]) => secondWeight - firstWeight);
  const result = { shape, point: Float64Array.from(blocks.flatMap((block) => [...block])) };
  for (const cluster of clustersOf(result)) {
    cluster.periods.forEach((period, at) => {
      const functions = multiplyByTransposed(period.curves, bases[at]);
      for (const component of indices(period.rank)) {
        const values = rowOf(functions, 1 + component);
        if (values[argMax(values.map(Math.abs))] < 0) flipComponent(cluster, period, component);
      }
    });
  }
  return result;
}

export function parameterCount({ k, ranks, sizes }: Shape, type: MeasureType): number {
  const ofPeriods = ranks.map(
    (rank, at) => sizes[at] * (1 + rank) - (rank * (rank - 1)) / 2 + +(type === 'continuous'),
  );
  return k - 1 + k * (sum(ofPeriods) + ranks[0] * (ranks[1] ?? 0));
}
