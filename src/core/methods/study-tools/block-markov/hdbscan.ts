import { rowOf, type Matrix } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';

interface Edge {
  first: number;
  second: number;
  length: number;
}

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
  const points = indices(distances.rows);
  const cores = points.map((point) => rowOf(distances, point).toSorted()[fewest - 1]);
  const waiting = points.slice(1).map((second) => ({ first: 0, second, length: Infinity }));
  const edges: Edge[] = [];
  for (let latest = 0; waiting.length > 0; latest = edges[edges.length - 1].second) {
    const own = rowOf(distances, latest);
    let nearest = 0;
    waiting.forEach((edge, at) => {
      const length = Math.max(own[edge.second], cores[latest], cores[edge.second]);
      if (length < edge.length) Object.assign(edge, { first: latest, length });
      if (edge.length < waiting[nearest].length) nearest = at;
    });
    edges.push(...waiting.splice(nearest, 1));
  }
  return edges.sort((a, b) => a.length - b.length);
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
  for (const { first, second, length } of reachabilityTree(distances, fewest)) {
    const density = 1 / Math.max(length, SHORTEST);
    const [large, small] = [branches[first], branches[second]].sort(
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
