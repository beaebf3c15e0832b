import { rowOf, type Matrix } from '../numeric/matrix';
import { indices } from '../numeric/vector';

/** For each point of a full distance matrix, the `count` nearest others, nearest first. */
export function nearestNeighbours(distances: Matrix, count: number): number[][] {
  return indices(distances.rows).map((point) => {
    const cells = rowOf(distances, point);
    const nearest: number[] = [];
    for (let other = 0; other < cells.length; other++) {
      let place = nearest.length;
      while (place > 0 && cells[nearest[place - 1]] > cells[other]) place--;
      if (other === point || place >= count) continue;
      nearest.splice(place, 0, other);
      if (nearest.length > count) nearest.pop();
    }
    return nearest;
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
