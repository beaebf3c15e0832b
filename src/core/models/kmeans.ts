import { cholesky } from '../numeric/cholesky';
import { squaredDistance } from '../numeric/distances';
import {
  addToDiagonal,
  copyMatrix,
  rowOf,
  rowsOf,
  selectRows,
  zeros,
  type Matrix,
} from '../numeric/matrix';
import { multiplyByTransposed } from '../numeric/products';
import type { Random } from '../numeric/random';
import { argMax, extent, sum, sumOfSquares } from '../numeric/vector';
import { withWorkspace, type Workspace } from '../numeric/workspace';

export interface KMeansFit {
  /** Each point's cluster, from 0. */
  labels: Int32Array;
  /** Clusters × dimensions. */
  centres: Matrix;
  /** The total squared distance of the points from their centres. */
  withinSumOfSquares: number;
  iterations: number;
  converged: boolean;
}

const DEFAULT_ITERATIONS = 100;

function shiftRows(matrix: Matrix, shift: Float64Array, sign: 1 | -1): Matrix {
  const { rows, columns, values } = matrix;
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < columns; at++) values[row * columns + at] += sign * shift[at];
  }
  return matrix;
}

/** Distances come from dot products, which lose their digits far from the origin. */
function centredCopy(space: Workspace, points: Matrix): { centred: Matrix; origin: Float64Array } {
  const origin = clusterMeans(points, new Int32Array(points.rows), zeros(1, points.columns)).values;
  return { centred: shiftRows(space.copy(points), origin, -1), origin };
}

/** Overwrites `centres`; a cluster without members keeps its centre. */
export function clusterMeans(points: Matrix, labels: Int32Array, centres: Matrix): Matrix {
  const { rows, columns, values } = points;
  const totals = new Float64Array(centres.values.length);
  const sizes = new Int32Array(centres.rows);
  for (let row = 0; row < rows; row++) {
    const from = row * columns;
    const to = labels[row] * columns;
    sizes[labels[row]]++;
    for (let at = 0; at < columns; at++) totals[to + at] += values[from + at];
  }
  sizes.forEach((size, cluster) => {
    if (size === 0) return;
    for (let at = cluster * columns; at < (cluster + 1) * columns; at++) {
      centres.values[at] = totals[at] / size;
    }
  });
  return centres;
}

function assign(points: Matrix, centres: Matrix): Int32Array {
  const k = centres.rows;
  const products = multiplyByTransposed(points, centres).values;
  const halfNorms = Float64Array.from(rowsOf(centres), (centre) => sumOfSquares(centre) / 2);
  const labels = new Int32Array(points.rows);
  for (let row = 0; row < points.rows; row++) {
    let closest = -Infinity;
    for (let cluster = 0; cluster < k; cluster++) {
      const closeness = products[row * k + cluster] - halfNorms[cluster];
      if (closeness <= closest) continue;
      closest = closeness;
      labels[row] = cluster;
    }
  }
  return labels;
}

/** Each point's squared distance from the centre of its cluster. */
export function distancesToOwn(points: Matrix, labels: Int32Array, centres: Matrix): Float64Array {
  const own = rowsOf(centres);
  return new Float64Array(points.rows).map((_, row) =>
    squaredDistance(own[labels[row]], points.values, row * points.columns),
  );
}

/** Gives each empty cluster the point that lies furthest from its centre. */
function refillEmpty(points: Matrix, labels: Int32Array, centres: Matrix): void {
  for (let cluster = 0; cluster < centres.rows; cluster++) {
    if (labels.includes(cluster)) continue;
    const distances = distancesToOwn(points, labels, clusterMeans(points, labels, centres));
    const furthest = argMax(distances);
    const rounding = (Number.EPSILON * sumOfSquares(points.values)) / points.rows;
    if (distances[furthest] > rounding) labels[furthest] = cluster;
  }
}

function lloyd(points: Matrix, centres: Matrix, maxIterations: number): KMeansFit {
  let labels: Int32Array = new Int32Array(points.rows).fill(-1);
  let iterations = 0;
  let converged = false;
  while (!converged && iterations < maxIterations) {
    const previous = labels;
    labels = assign(points, centres);
    refillEmpty(points, labels, centres);
    converged = labels.every((label, row) => label === previous[row]);
    if (!converged) clusterMeans(points, labels, centres);
    iterations++;
  }
  const withinSumOfSquares = sum(distancesToOwn(points, labels, centres));
  return { labels, centres, withinSumOfSquares, iterations, converged };
}

/** k-means++: each centre is a point, drawn in proportion to its squared distance from the rest. */
export function spreadCentres(points: Matrix, k: number, random: Random): Matrix {
  const chosen = [random.integer(points.rows)];
  const distances = new Float64Array(points.rows).fill(Infinity);
  while (chosen.length < k) {
    const latest = rowOf(points, chosen[chosen.length - 1]);
    for (let row = 0; row < points.rows; row++) {
      const squared = squaredDistance(latest, points.values, row * points.columns);
      distances[row] = Math.min(distances[row], squared);
    }
    chosen.push(sum(distances) > 0 ? random.categorical(distances) : chosen[0]);
  }
  return selectRows(points, chosen);
}

/** Lloyd's algorithm from given centres. Points are rows, and have no gaps. */
export function kMeansFrom(
  points: Matrix,
  centres: Matrix,
  maxIterations = DEFAULT_ITERATIONS,
): KMeansFit {
  return withWorkspace((space) => {
    const { centred, origin } = centredCopy(space, points);
    const fit = lloyd(centred, shiftRows(copyMatrix(centres), origin, -1), maxIterations);
    shiftRows(fit.centres, origin, 1);
    return fit;
  });
}

/**
 * The best of several k-means++ starts. Points are rows, and have no gaps. A cluster is empty only
 * when there are fewer than `k` distinct points.
 */
export function kMeans(
  points: Matrix,
  k: number,
  random: Random,
  { starts = 10, maxIterations = DEFAULT_ITERATIONS } = {},
): KMeansFit {
  return withWorkspace((space) => {
    const { centred, origin } = centredCopy(space, points);
    const run = () => lloyd(centred, spreadCentres(centred, k, random), maxIterations);
    let best = run();
    for (let start = 1; start < starts; start++) {
      const fit = run();
      if (fit.withinSumOfSquares < best.withinSumOfSquares) best = fit;
    }
    shiftRows(best.centres, origin, 1);
    return best;
  });
}

/** Each point's nearest centre, from 0. */
export function nearestCentres(points: Matrix, centres: Matrix): Int32Array {
  return withWorkspace((space) => {
    const { centred, origin } = centredCopy(space, points);
    return assign(centred, shiftRows(copyMatrix(centres), origin, -1));
  });
}

/** Keeps the Gram matrix of centred or repeated samples positive definite. */
const RIDGE = 1e-11;

/** Points with the same distances, in no more dimensions than there are points. */
export function compactPoints(points: Matrix): Matrix {
  if (points.columns <= points.rows) return points;
  const gram = multiplyByTransposed(points, points);
  return cholesky(addToDiagonal(gram, RIDGE * extent(gram.values)[1])) ?? points;
}
