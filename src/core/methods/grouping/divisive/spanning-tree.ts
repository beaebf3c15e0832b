import type { Edge } from '@core/models/neighbours';
import { indices, order } from '@core/numeric/vector';

export interface Division {
  /** Each sample's cluster from 0, or −1 in a piece too small to be a group. */
  assigned: number[];
  cuts: number;
}

function piecesOf(edges: Edge[], isCut: Uint8Array): { pieces: number[]; sizes: number[] } {
  const pieces = new Array<number>(edges.length + 1).fill(0);
  const sizes = [1];
  edges.forEach(({ parent, child }, at) => {
    pieces[child] = isCut[at] ? sizes.push(0) - 1 : pieces[parent];
    sizes[pieces[child]]++;
  });
  return { pieces, sizes };
}

/** Cuts the longest edges until k pieces have at least `smallest` samples. Null if they never do. */
export function divide(edges: Edge[], k: number, smallest: number): Division | null {
  const longestFirst = order(
    edges.map(({ length }) => length),
    'down',
  );
  const isCut = new Uint8Array(edges.length);
  for (let cuts = 0; ; cuts++) {
    const { pieces, sizes } = piecesOf(edges, isCut);
    const large = indices(sizes.length).filter((piece) => sizes[piece] >= smallest);
    if (large.length === k) return { assigned: pieces.map((piece) => large.indexOf(piece)), cuts };
    if (cuts === edges.length || large.length === 0) return null;
    isCut[longestFirst[cuts]] = 1;
  }
}
