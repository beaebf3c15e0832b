import { rowOf, type Matrix } from '../../numeric/matrix';
import {
  correlation,
  indices,
  mean,
  median,
  order,
  sortedQuantile,
  standardDeviation,
} from '../../numeric/vector';
import { sortedPresent } from './sorted';

export type ValueKind = 'counts' | 'unlogged' | 'proportions' | 'logged' | 'measurements';

export const KIND_SENTENCES: Record<ValueKind, string> = {
  counts: 'The values look like raw counts: whole numbers, from near zero to very large.',
  unlogged: 'The values look like unlogged intensities: a few are far larger than the rest.',
  proportions: 'The values lie between 0 and 1, like proportions or methylation levels.',
  logged:
    'The values have no long tail, like data that are already logged or standardised, so they need no logarithm.',
  measurements:
    'The values look like ordinary measurements, with no tail long enough to need a logarithm.',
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

/** How far the 99th percentile lies above the median, against the 1st below it. */
const LOPSIDED = { slightly: 2.5, clearly: 4 };
/** The 99th percentile of the positive values over their 90th. Logarithms stay below this. */
const LONG_TAIL = 2.2;
/** With this share of negative values, the data have been centred. */
const CENTRED = 0.4;
const FEATURES_JUDGED = 2000;
const FEWEST_SAMPLES_FOR_SKEW = 8;

function skewness(values: Float64Array): number {
  const centre = mean(values);
  const moment = (power: number) => mean(values.map((value) => (value - centre) ** power));
  return moment(3) / moment(2) ** 1.5;
}

/**
 * Whether the highest features vary by factors: their spread grows with their level, or each is
 * skewed. The low ones cannot tell, as they do the same after log(x + 1).
 */
function variesByFactors(matrix: Matrix, floor: number): boolean {
  const features = evenlySpaced(matrix.rows, FEATURES_JUDGED)
    .map((row) => rowOf(matrix, row).filter((value) => value > floor))
    .filter((values) => mean(values) > 0 && standardDeviation(values) > 0);
  const highest = order(features.map(mean), 'down')
    .slice(0, Math.max(FEWEST_OMICS_FEATURES / 2, features.length / 4))
    .map((at) => features[at]);
  if (highest.length < FEWEST_OMICS_FEATURES / 2) return false;
  if (matrix.columns >= FEWEST_SAMPLES_FOR_SKEW && median(highest.map(skewness)) > 0.7) return true;
  const [levels, spreads] = [mean, standardDeviation].map((of) =>
    highest.map((values) => Math.log(of(values))),
  );
  const agreement = correlation(levels, spreads);
  const slope = (agreement * standardDeviation(spreads)) / standardDeviation(levels);
  return agreement > 0.5 && slope > 0.6;
}

/** Judged by shape, so that the unit makes no difference, except that counts are whole numbers. */
export function kindOfValues(matrix: Matrix, sorted = typicalValues(matrix)): ValueKind {
  const at = (probability: number) => sortedQuantile(sorted, probability);
  const isPanel = matrix.rows < FEWEST_OMICS_FEATURES;
  if (at(CENTRED) < 0) return 'logged';
  // A pile of values at a floor makes even logarithms look lopsided.
  const aboveFloor = sorted.subarray(sorted.lastIndexOf(at(0)) + 1);
  const [low, middle, high] = [0.01, 0.5, 0.99].map((share) => sortedQuantile(aboveFloor, share));
  const isLopsided = (ratio: number) => high - middle > ratio * (middle - low);
  const whole = at(0) >= 0 && at(0.01) <= 10 && sorted.every(Number.isInteger);
  const areCodes = whole && at(1) <= 10;
  if (isLopsided(LOPSIDED.clearly) && !areCodes) {
    const positive = aboveFloor.filter((value) => value > 0);
    const hasLongTail = sortedQuantile(positive, 0.99) > LONG_TAIL * sortedQuantile(positive, 0.9);
    const needsLogarithm = isPanel
      ? at(0.99) >= 100 * sortedQuantile(positive, 0.1)
      : whole || hasLongTail || variesByFactors(matrix, at(0));
    if (needsLogarithm) return whole && !matrix.values.includes(NaN) ? 'counts' : 'unlogged';
  }
  const isSkewed =
    !isPanel && !areCodes && isLopsided(LOPSIDED.slightly) && variesByFactors(matrix, at(0));
  if (isSkewed) return 'measurements';
  // Small numbers are not thereby proportions: those come near both ends of their range.
  if (at(0) >= 0 && at(0.01) < 0.15 && at(1) <= 1 && (areCodes || at(0.99) > 0.85))
    return 'proportions';
  return isPanel && at(0) >= 0 ? 'measurements' : 'logged';
}
