import { spanningTree, type Edge } from '@core/models/neighbours';
import { rowsOf, type Matrix } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';

/** The best choice of clusters within a branch of the tree. */
interface Selection {
  stability: number;
  clusters: number;
}

interface Branch {
  members: number[];
  /** The sum of the densities at which the members leave this cluster. */
  exits: number;
  below: Selection;
}

const NOTHING: Selection = { stability: 0, clusters: 0 };
const SHORTEST = 1e-12;

/** Prim's spanning tree under the mutual reachability distance, shortest edge first. */
function reachabilityTree(distances: Matrix, fewest: number): Edge[] {
  const cores = rowsOf(distances).map((row) => row.toSorted()[fewest - 1]);
  return spanningTree(distances, cores).sort((a, b) => a.length - b.length);
}

function select({ members, exits, below }: Branch, birth: number): Selection {
  const stability = exits - members.length * birth;
  return stability >= below.stability ? { stability, clusters: 1 } : below;
}

/** The number of clusters that HDBSCAN selects by excess of mass. The root is never one. */
export function hdbscanCount(distances: Matrix, smallestCluster: number): number {
  const fewest = Math.min(distances.rows, Math.max(2, Math.ceil(smallestCluster)));
  const branches = indices(distances.rows).map((point): Branch => ({
    members: [point],
    exits: 0,
    below: NOTHING,
  }));
  for (const { parent, child, length } of reachabilityTree(distances, fewest)) {
    const density = 1 / Math.max(length, SHORTEST);
    const [large, small] = [branches[parent], branches[child]].sort(
      (a, b) => b.members.length - a.members.length,
    );
    const [largeSize, smallSize] = [large.members.length, small.members.length];
    if (smallSize >= fewest) {
      const [one, other] = [select(large, density), select(small, density)];
      large.below = {
        stability: one.stability + other.stability,
        clusters: one.clusters + other.clusters,
      };
    }
    const continues = largeSize >= fewest && smallSize < fewest;
    large.exits = (continues ? large.exits : largeSize * density) + smallSize * density;
    for (const point of small.members) {
      large.members.push(point);
      branches[point] = large;
    }
  }
  return branches[0].below.clusters;
}
