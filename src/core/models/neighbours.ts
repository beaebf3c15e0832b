import { rowOf, type Matrix } from '../numeric/matrix';
import { indices } from '../numeric/vector';

/** For each point of a full distance matrix, the `count` nearest others, nearest first. */
export function nearestNeighbours(distances: Matrix, count: number): number[][] {
  const kept = Math.min(count, distances.columns - 1);
  const [nearest, lengths] = [new Int32Array(kept), new Float64Array(kept)];
  return indices(distances.rows).map((point) => {
    const cells = rowOf(distances, point);
    for (let other = 0, found = 0; other < cells.length; other++) {
      const length = cells[other];
      if (other === point || (found === kept && !(length < lengths[kept - 1]))) continue;
      let place = found < kept ? found++ : kept - 1;
      for (; place > 0 && lengths[place - 1] > length; place--) {
        lengths[place] = lengths[place - 1];
        nearest[place] = nearest[place - 1];
      }
      lengths[place] = length;
      nearest[place] = other;
    }
    return Array.from(nearest);
  });
}

/** Each link in both directions. */
export function undirected(neighbours: number[][]): number[][] {
  const links = neighbours.map((own) => new Set(own));
  neighbours.forEach((own, point) => own.forEach((other) => links[other].add(point)));
  return links.map((own) => [...own]);
}

/** The connected parts of an undirected graph. */
export function connectedParts(links: number[][]): number[][] {
  const seen = new Set<number>();
  return links.flatMap((_, first) => {
    if (seen.has(first)) return [];
    const part = new Set([first]);
    for (const point of part) {
      seen.add(point);
      for (const other of links[point]) part.add(other);
    }
    return [[...part]];
  });
}

export interface Edge {
  parent: number;
  child: number;
  length: number;
}

/**
 * Prim's algorithm from the first sample, so that every parent comes before its children. No edge is
 * shorter than the `floors` of its two ends.
 */
export function spanningTree(
  distances: Matrix,
  floors: ArrayLike<number> = new Float64Array(distances.rows),
): Edge[] {
  const outside = indices(distances.rows).slice(1);
  const lengths = new Float64Array(distances.rows).fill(Infinity);
  const parents = new Int32Array(distances.rows);
  const edges: Edge[] = [];
  for (let latest = 0; outside.length > 0;) {
    const cells = rowOf(distances, latest);
    let nearest = 0;
    for (let place = 0; place < outside.length; place++) {
      const sample = outside[place];
      const length = Math.max(cells[sample], floors[latest], floors[sample]);
      if (length < lengths[sample]) {
        lengths[sample] = length;
        parents[sample] = latest;
      }
      if (lengths[sample] < lengths[outside[nearest]]) nearest = place;
    }
    [latest] = outside.splice(nearest, 1);
    edges.push({ parent: parents[latest], child: latest, length: lengths[latest] });
  }
  return edges;
}
