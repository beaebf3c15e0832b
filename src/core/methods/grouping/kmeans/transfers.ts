import { zeros, type Matrix } from '@core/numeric/matrix';
import { sum } from '@core/numeric/vector';
import { defineKernels, withWorkspace, type Workspace } from '@core/numeric/workspace';
import binary from './transfers.wasm';

export interface Partition {
  labels: Int32Array;
  withinSumOfSquares: number;
  converged: boolean;
}

const kernels = defineKernels<{
  sweep(
    points: number,
    rows: number,
    width: number,
    centres: number,
    k: number,
    sizes: number,
    labels: number,
    due: number,
    travelled: number,
  ): number;
}>(binary);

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

function longestMove({ rows, columns, values }: Matrix, before: Float64Array): number {
  const squares = new Float64Array(rows);
  values.forEach((value, at) => (squares[Math.floor(at / columns)] += (value - before[at]) ** 2));
  return Math.sqrt(Math.max(...squares));
}

/** Hartigan's rule: move a point whenever that lowers the sum of squares, once both centres follow. */
function transfer(
  space: Workspace,
  points: Matrix,
  labels: Int32Array,
  k: number,
  mostSweeps: number,
): boolean {
  const { rows, columns, values } = points;
  const centres = space.copy(centresOf(points, labels, k));
  const [sizes, due, held] = [space.vector(k), space.vector(rows), space.integers(rows)];
  sizes.set(clusterSizes(labels, k));
  held.set(labels);
  let travelled = 0;
  let converged = false;
  for (let sweep = 0; sweep < mostSweeps && !converged; sweep++) {
    const before = centres.values.slice();
    const moves = kernels().sweep(
      values.byteOffset,
      rows,
      8 * columns,
      centres.values.byteOffset,
      k,
      sizes.byteOffset,
      held.byteOffset,
      due.byteOffset,
      travelled,
    );
    // Passing over points ignores the changing sizes, so the last sweep looks at every one.
    converged = moves === 0 && travelled === 0;
    travelled = moves === 0 ? 0 : travelled + 2 * longestMove(centres, before);
    if (travelled === 0) due.fill(0);
  }
  labels.set(held);
  return converged;
}

/** Improves each partition of the points in place, until no single move would help. */
export function transferPoints(
  points: Matrix,
  partitions: Int32Array[],
  k: number,
  mostSweeps: number,
): Partition[] {
  return withWorkspace((space) => {
    const held = space.copy(points);
    return partitions.map((labels) => {
      const converged = withWorkspace((inner) => transfer(inner, held, labels, k, mostSweeps));
      const sums = withinSums(points, labels, centresOf(points, labels, k));
      return { labels, withinSumOfSquares: sum(sums), converged };
    });
  });
}
