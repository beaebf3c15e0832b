import type { Distance } from '@core/models/dissimilarity';
import type { Matrix } from '@core/numeric/matrix';
import { agglomerate, type Linkage, type Tree } from './agglomerate';
import { pairTable, rowStart } from './pair-table';

/** The tree of the columns of `values`. */
export function growTree(values: Matrix, distance: Distance, linkage: Linkage): Tree {
  return agglomerate(pairTable(values, distance), linkage);
}

/** Each leaf's cluster, from 0, when the last k − 1 merges are undone. */
export function cutTree({ left, right }: Tree, k: number): Int32Array {
  const leaves = left.length + 1;
  const clusters = new Int32Array(2 * leaves - 1);
  let made = 1;
  for (let merge = leaves - 2; merge >= 0; merge--) {
    clusters[left[merge]] = clusters[leaves + merge];
    clusters[right[merge]] = made < k ? made++ : clusters[leaves + merge];
  }
  return clusters.slice(0, leaves);
}

/** The number of leaves under each node. */
export function nodeSizes({ left, right }: Tree): Int32Array {
  const leaves = left.length + 1;
  const sizes = new Int32Array(2 * leaves - 1).fill(1);
  left.forEach((child, merge) => (sizes[leaves + merge] = sizes[child] + sizes[right[merge]]));
  return sizes;
}

/** From a full matrix of distances. */
export function treeOfDistances({ rows, values }: Matrix, linkage: Linkage): Tree {
  const cells = new Float64Array((rows * (rows - 1)) / 2);
  for (let row = 0; row + 1 < rows; row++) {
    cells.set(
      values.subarray(row * rows + row + 1, (row + 1) * rows),
      rowStart(rows, row) + row + 1,
    );
  }
  return agglomerate({ size: rows, cells }, linkage);
}

/** R's `ward.D2`. */
export const wardTree = (distances: Matrix): Tree => treeOfDistances(distances, 'ward');
