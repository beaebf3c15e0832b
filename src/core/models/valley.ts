// Whether two groups of scores have a valley between them. A density with one peak is nowhere lower
// than on both sides at once, whatever its tails or skew, so that is the null hypothesis.
import { incompleteBeta } from '../numeric/special';
import { argMin } from '../numeric/vector';

/** A position on the line on which one group's centre is 0 and the other's is 1. */
export interface Placed {
  position: number;
  /** Below 1 for someone who is placed several times. */
  weight: number;
}

export interface Valley {
  /** The density between the groups, as a share of that at the sparser centre. */
  depth: number;
  /** The least of the windows' p-values. They overlap, so it is too small by less than their number. */
  p: number;
}

const CENTRE_WIDTH = 0.4;
/** Wide for few samples, narrow for many, and to either side for groups of unequal size or spread. */
const WINDOWS = [
  [0.25, 0.75],
  [0.35, 0.65],
  [0.2, 0.55],
  [0.45, 0.8],
];
/** No real gradient is exactly even, and in a large study the least dip would pass for a gap. */
export const LEVEL_GROUND = 0.8;

export function valleyBetween(placed: Placed[]): Valley {
  const within = (from: number, to: number) =>
    placed.reduce(
      (total, { position, weight }) => total + (position > from && position <= to ? weight : 0),
      0,
    );
  const atCentre = Math.min(
    ...[0, 1].map((centre) => within(centre - CENTRE_WIDTH / 2, centre + CENTRE_WIDTH / 2)),
  );
  if (atCentre === 0) return { depth: Infinity, p: 1 };
  const valleys = WINDOWS.map(([from, to]) => {
    const [between, width] = [within(from, to), (to - from) / CENTRE_WIDTH];
    // The binomial chance that so many of the two windows' samples lie at the centre.
    const p = incompleteBeta(1 / (1 + LEVEL_GROUND * width), atCentre, between + 1);
    return { depth: between / width / atCentre, p };
  });
  return valleys[argMin(valleys.map(({ p }) => p))];
}

/** Allows for the choice among the windows. */
export const valleyPValue = ({ p }: Valley): number => Math.min(1, WINDOWS.length * p);
