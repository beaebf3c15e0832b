import { rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { multiplyByTransposed, productKernels } from '@core/numeric/products';
import { dot, indices, sum } from '@core/numeric/vector';
import { withWorkspace, type Workspace } from '@core/numeric/workspace';

export interface Partition {
  labels: Int32Array;
  withinSumOfSquares: number;
  converged: boolean;
}

/** A gain below this share of a point's squared length is rounding, and could cycle for ever. */
const ROUNDING = 1e-12;

/** Clusters × dimensions. Every cluster must have a member. */
export function centresOf(points: Matrix, labels: Int32Array, k: number): Matrix {
  const { columns, values } = points;
  const centres = zeros(k, columns);
  const sizes = clusterSizes(labels, k);
  for (let row = 0; row < labels.length; row++) {
    const [from, to] = [row * columns, labels[row] * columns];
    const share = 1 / sizes[labels[row]];
    for (let at = 0; at < columns; at++) centres.values[to + at] += share * values[from + at];
  }
  return centres;
}

function clusterSizes(labels: Int32Array, k: number): Float64Array {
  const sizes = new Float64Array(k);
  for (let row = 0; row < labels.length; row++) sizes[labels[row]]++;
  return sizes;
}

/** Each cluster's sum of squared distances from its centre. */
export function withinSums(points: Matrix, labels: Int32Array, centres: Matrix): Float64Array {
  const { columns, values } = points;
  const sums = new Float64Array(centres.rows);
  for (let row = 0; row < labels.length; row++) {
    const [from, to] = [row * columns, labels[row] * columns];
    let squares = 0;
    for (let at = 0; at < columns; at++) {
      const gap = values[from + at] - centres.values[to + at];
      squares += gap * gap;
    }
    sums[labels[row]] += squares;
  }
  return sums;
}

/** Hartigan's rule: move a point whenever that lowers the sum of squares, once both centres follow. */
class Transfers {
  private readonly kernels = productKernels();
  private readonly centres: Matrix;
  private readonly products: Matrix;
  private readonly sizes: Float64Array;
  private readonly centreLengths: Float64Array;
  /** What a squared distance counts for when a point joins each cluster. */
  private readonly joining: Float64Array;

  constructor(
    space: Workspace,
    private readonly points: Matrix,
    private readonly lengths: Float64Array,
    private readonly labels: Int32Array,
    private readonly k: number,
  ) {
    this.centres = space.copy(centresOf(points, labels, k));
    this.products = space.matrix(points.rows, k);
    this.sizes = clusterSizes(labels, k);
    this.joining = this.sizes.map((size) => size / (size + 1));
    this.centreLengths = this.sizes.map((_, cluster) => {
      return dot(rowOf(this.centres, cluster), rowOf(this.centres, cluster));
    });
  }

  /** One product finds the points that may move; only those are measured afresh. */
  sweep(): number {
    const { points, centres, k, labels } = this;
    const products = multiplyByTransposed(points, centres, this.products).values;
    const sweepLengths = this.centreLengths.slice();
    const [firstPoint, firstCentre] = [points.values.byteOffset, centres.values.byteOffset];
    const width = points.columns;
    let moves = 0;
    for (let row = 0; row < points.rows; row++) {
      if (this.bestCluster(row, products, sweepLengths) === labels[row]) continue;
      const point = firstPoint + 8 * width * row;
      for (let cluster = 0; cluster < k; cluster++) {
        const centre = firstCentre + 8 * width * cluster;
        products[row * k + cluster] = this.kernels.dot(point, centre, width);
      }
      const target = this.bestCluster(row, products, this.centreLengths);
      if (target === labels[row]) continue;
      this.resize(labels[row], row, -1);
      this.resize(target, row, 1);
      labels[row] = target;
      moves++;
    }
    return moves;
  }

  private bestCluster(row: number, products: Float64Array, centreLengths: Float64Array): number {
    const { k, joining } = this;
    const own = this.labels[row];
    const size = this.sizes[own];
    if (size === 1) return own;
    const length = this.lengths[row];
    const staying = length + centreLengths[own] - 2 * products[row * k + own];
    let lowest = (staying * size) / (size - 1) - ROUNDING * length;
    let best = own;
    for (let cluster = 0; cluster < k; cluster++) {
      const squared = length + centreLengths[cluster] - 2 * products[row * k + cluster];
      if (joining[cluster] * squared >= lowest || cluster === own) continue;
      lowest = joining[cluster] * squared;
      best = cluster;
    }
    return best;
  }

  private resize(cluster: number, row: number, change: 1 | -1): void {
    const { columns, values } = this.points;
    const centres = this.centres.values;
    const size = (this.sizes[cluster] += change);
    const step = change / size;
    let length = 0;
    for (let at = 0; at < columns; at++) {
      const cell = cluster * columns + at;
      centres[cell] += step * (values[row * columns + at] - centres[cell]);
      length += centres[cell] * centres[cell];
    }
    this.centreLengths[cluster] = length;
    this.joining[cluster] = size / (size + 1);
  }
}

/** Improves each partition of the centred points in place, until no single move would help. */
export function transferPoints(
  points: Matrix,
  partitions: Int32Array[],
  k: number,
  mostSweeps: number,
): Partition[] {
  return withWorkspace((space) => {
    const held = space.copy(points);
    const lengths = Float64Array.from(indices(points.rows), (row) => {
      const cells = rowOf(points, row);
      return dot(cells, cells);
    });
    return partitions.map((labels) =>
      withWorkspace((inner) => {
        const transfers = new Transfers(inner, held, lengths, labels, k);
        let converged = false;
        for (let sweep = 0; sweep < mostSweeps && !converged; sweep++) {
          converged = transfers.sweep() === 0;
        }
        const sums = withinSums(points, labels, centresOf(points, labels, k));
        return { labels, withinSumOfSquares: sum(sums), converged };
      }),
    );
  });
}
