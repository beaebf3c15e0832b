import { connectedParts } from '@core/models/neighbours';
import { rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import TinyQueue from 'tinyqueue';

/** Joins the parts of a graph by their shortest links, in place, and returns how many there were. */
export function joinParts(links: number[][], distances: Matrix): number {
  const parts = connectedParts(links);
  const joined = new Set<number>();
  const nearest = new Int32Array(links.length).fill(-1);
  const gaps = new Float64Array(links.length).fill(Infinity);
  for (let next: number[] | undefined = parts[0]; next;) {
    for (const point of next) {
      joined.add(point);
      rowOf(distances, point).forEach((distance, other) => {
        if (distance < gaps[other]) [gaps[other], nearest[other]] = [distance, point];
      });
    }
    let closest = -1;
    gaps.forEach((gap, point) => {
      if (!joined.has(point) && !(gap >= gaps[closest])) closest = point;
    });
    next = parts.find((part) => part.includes(closest));
    if (!next) break;
    links[closest].push(nearest[closest]);
    links[nearest[closest]].push(closest);
  }
  return parts.length;
}

/** The length of the shortest path between each pair of points, by Dijkstra's algorithm. */
export function geodesics(
  links: number[][],
  distances: Matrix,
  onProgress: (fraction: number) => void,
): Matrix {
  const { rows } = distances;
  const paths = zeros(rows, rows);
  for (let source = 0; source < rows; source++) {
    const lengths = rowOf(paths, source).fill(Infinity);
    lengths[source] = 0;
    const queue = new TinyQueue([{ point: source, length: 0 }], (a, b) => a.length - b.length);
    for (let reached = queue.pop(); reached; reached = queue.pop()) {
      if (reached.length > lengths[reached.point]) continue;
      for (const point of links[reached.point]) {
        const length = reached.length + distances.values[reached.point * rows + point];
        if (length >= lengths[point]) continue;
        lengths[point] = length;
        queue.push({ point, length });
      }
    }
    onProgress(source / rows);
  }
  return paths;
}
