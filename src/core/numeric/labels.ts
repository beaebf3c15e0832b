// Labels count groups from 0. A negative one belongs to no group.
import { matrixOf, type Matrix } from './matrix';

export function labelCounts(labels: ArrayLike<number>, k: number): number[] {
  const counts = new Array<number>(k).fill(0);
  for (let at = 0; at < labels.length; at++) if (labels[at] >= 0) counts[labels[at]]++;
  return counts;
}

/** Members × groups, with `doubt` of each member's weight spread evenly over all groups. */
export function hardMemberships(labels: ArrayLike<number>, k: number, doubt = 0): Matrix {
  return matrixOf(
    labels.length,
    k,
    (member, group) => doubt / k + (labels[member] === group ? 1 - doubt : 0),
  );
}

/** Numbers any labels from 0, in the order that they first occur. */
export function encodeLabels(values: ArrayLike<unknown>): { codes: number[]; counts: number[] } {
  const codeOf = new Map([...new Set(Array.from(values))].map((value, code) => [value, code]));
  const codes = Array.from(values, (value) => codeOf.get(value) ?? 0);
  return { codes, counts: labelCounts(codes, codeOf.size) };
}
