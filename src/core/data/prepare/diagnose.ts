import type { Matrix } from '../../numeric/matrix';
import { indices, sortedQuantile } from '../../numeric/vector';
import { sortedPresent } from './sorted';

export type ValueKind = 'counts' | 'unlogged' | 'proportions' | 'logged' | 'measurements';

export const KIND_SENTENCES: Record<ValueKind, string> = {
  counts: 'The values look like raw counts: whole numbers, from near zero to very large.',
  unlogged: 'The values look like unlogged intensities: a few are far larger than the rest.',
  proportions: 'The values lie between 0 and 1, like proportions or methylation levels.',
  logged: 'The values look already logged or standardised, so they need no logarithm.',
  measurements: 'The values look like ordinary measurements, with no long tail to correct.',
};

const VALUES_JUDGED = 200_000;
/** With fewer features than this, a matrix is taken for a panel of separate measurements. */
export const FEWEST_OMICS_FEATURES = 30;

/** At most `most` of the positions 0 to length − 1, evenly spread. */
export function evenlySpaced(length: number, most: number): number[] {
  return indices(Math.min(length, most)).map((step) =>
    Math.floor(step * Math.max(1, length / most)),
  );
}

/** Whole rows from all over the matrix, as one sorted list without gaps. */
export function typicalValues({ rows, columns, values }: Matrix): Float64Array {
  const chosen = evenlySpaced(rows, Math.max(100, Math.floor(VALUES_JUDGED / columns)));
  const taken = new Float64Array(chosen.length * columns);
  chosen.forEach((row, at) =>
    taken.set(values.subarray(row * columns, (row + 1) * columns), at * columns),
  );
  return sortedPresent(taken);
}

export function kindOfValues(matrix: Matrix, sorted = typicalValues(matrix)): ValueKind {
  const at = (probability: number) => sortedQuantile(sorted, probability);
  if (at(0) >= 0 && at(1) <= 1) return 'proportions';
  const skewed = at(0.99) - at(0.5) > 4 * (at(0.5) - at(0.01));
  const whole = at(0) >= 0 && at(0.01) <= 10 && sorted.every(Number.isInteger);
  const shallow = whole && skewed && at(1) > 10 && matrix.rows >= FEWEST_OMICS_FEATURES;
  // No log2 of a measurement comes near 50.
  if (at(1) <= 50 && !shallow)
    return matrix.rows < FEWEST_OMICS_FEATURES && at(0) >= 0 ? 'measurements' : 'logged';
  if (!skewed || (matrix.rows < FEWEST_OMICS_FEATURES && at(0.99) < 100 * at(0.1)))
    return 'measurements';
  return whole && !matrix.values.includes(NaN) ? 'counts' : 'unlogged';
}
