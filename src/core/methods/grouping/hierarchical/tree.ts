import type { Dendrogram } from '@core/analysis/figures';
import type { Distance } from '@core/models/dissimilarity';
import type { Matrix } from '@core/numeric/matrix';
import { agglomerate, type Linkage, type Tree } from './agglomerate';
import { pairTable } from './pair-table';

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

/** The leaves from left to right, and the tree in terms of those positions. */
export function drawTree(tree: Tree): { order: number[]; dendrogram: Dendrogram } {
  const { left, right, heights } = tree;
  const leaves = left.length + 1;
  const sizes = nodeSizes(tree);
  const firstPositions = new Int32Array(sizes.length);
  for (let merge = leaves - 2; merge >= 0; merge--) {
    firstPositions[left[merge]] = firstPositions[leaves + merge];
    firstPositions[right[merge]] = firstPositions[leaves + merge] + sizes[left[merge]];
  }
  const order = new Array<number>(leaves).fill(0);
  for (let leaf = 0; leaf < leaves; leaf++) order[firstPositions[leaf]] = leaf;
  const drawn = (node: number) => (node < leaves ? firstPositions[node] : node);
  const merges = Array.from(heights, (height, merge) => {
    return { left: drawn(left[merge]), right: drawn(right[merge]), height };
  });
  return { order, dendrogram: { merges } };
}
