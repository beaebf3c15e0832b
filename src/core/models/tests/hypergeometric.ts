import { logChoose } from '../../numeric/special';

/** Drawing `drawn` of `total` things, of which `marked` are marked. */
export interface Urn {
  total: number;
  marked: number;
  drawn: number;
}

function chanceOf(hits: number, { total, marked, drawn }: Urn): number {
  return Math.exp(
    logChoose(marked, hits) + logChoose(total - marked, drawn - hits) - logChoose(total, drawn),
  );
}

const fewestHits = ({ total, marked, drawn }: Urn) => Math.max(0, drawn + marked - total);

/** P(at least `hits` marked): R's `phyper(hits - 1, …, lower.tail = FALSE)`. */
export function hypergeometricTail(hits: number, urn: Urn): number {
  if (hits <= fewestHits(urn)) return 1;
  let tail = 0;
  for (let count = Math.min(urn.marked, urn.drawn); count >= hits; count--) {
    tail += chanceOf(count, urn);
  }
  return Math.min(1, tail);
}

/** Fisher's two-sided p-value: the chance of a count no more likely than `hits`. */
export function hypergeometricTwoSided(hits: number, urn: Urn): number {
  const limit = chanceOf(hits, urn) * (1 + 1e-7);
  let total = 0;
  for (let count = fewestHits(urn); count <= Math.min(urn.marked, urn.drawn); count++) {
    const chance = chanceOf(count, urn);
    if (chance <= limit) total += chance;
  }
  return Math.min(1, total);
}
