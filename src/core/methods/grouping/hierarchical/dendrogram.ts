import type { Dendrogram } from '@core/analysis/figures';
import type { Tree } from '@core/models/trees/agglomerate';
import { nodeSizes } from '@core/models/trees/tree';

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
