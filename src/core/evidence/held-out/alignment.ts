import { order } from '../../numeric/vector';
import type { Fold } from './fold';

/** Where each subtype ends when the patients are lined up from the lowest outcome to the highest. */
function lineUp(subtypes: Fold['subtypes']): { label: number; middle: number; end: number }[] {
  let end = 0;
  return order(subtypes.map(({ level }) => level)).map((at) => {
    end += subtypes[at].share;
    return { label: at + 1, middle: end - subtypes[at].share / 2, end };
  });
}

/**
 * The result's label for each of a fold's labels (from 1), by order of outcome in the fold's
 * training patients and, when the fold has another number of subtypes, by their sizes. Matching on
 * members would let the held-out outcomes, which shaped the result, back in. A fold with one
 * subtype labels no one.
 */
export function alignSubtypes(fold: Fold['subtypes'], result: Fold['subtypes']): number[] {
  const aligned = new Array<number>(fold.length + 1).fill(0);
  if (fold.length < 2) return aligned;
  const targets = lineUp(result);
  lineUp(fold).forEach(({ label, middle }, rank) => {
    const bySize = targets.find(({ end }) => middle <= end) ?? targets[targets.length - 1];
    aligned[label] = (fold.length === result.length ? targets[rank] : bySize).label;
  });
  // The extremes stay apart, even when one of the result's subtypes holds most patients.
  const own = lineUp(fold);
  aligned[own[0].label] = targets[0].label;
  aligned[own[own.length - 1].label] = targets[targets.length - 1].label;
  return aligned;
}
