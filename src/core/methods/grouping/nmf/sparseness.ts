import { norm } from '@core/numeric/vector';

/**
 * The nearest unit vector with the given sparseness. It is a shifted copy of the largest entries,
 * with the rest at zero, so the shift is solved for each count of kept entries in turn.
 */
export function projectSparse(
  vector: Float64Array,
  sparseness: number,
  signed: boolean,
): Float64Array {
  const sizes = signed ? vector.map(Math.abs) : vector;
  const sorted = sizes.toSorted().reverse();
  const total = Math.sqrt(vector.length) * (1 - sparseness) + sparseness;
  let [running, squares, shift] = [0, 0, sorted[vector.length - 1] - 1];
  for (let count = 1; count <= sorted.length; count++) {
    running += sorted[count - 1];
    squares += sorted[count - 1] ** 2;
    const scatter = squares - running ** 2 / count;
    if (count <= total ** 2 || !(scatter > 0)) continue;
    shift = running / count - total * Math.sqrt(scatter / (count * (count - total ** 2)));
    if (!(shift < sorted[count])) break;
  }
  const kept = sizes.map(
    (size, at) => Math.max(0, size - shift) * (signed && vector[at] < 0 ? -1 : 1),
  );
  const length = norm(kept);
  return kept.map((value) => value / length);
}
