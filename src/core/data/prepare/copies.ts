// Samples that are the same sample twice: a column pasted again, or one export merged with another.
import { columnOf, matrixOf, rowOf, type Matrix } from '../../numeric/matrix';
import { indices } from '../../numeric/vector';
import { evenlySpaced } from './diagnose';
import { rowMoments } from './moments';

const FEWEST_FEATURES = 3;
/** In how many features every other sample must differ, for an exact match to be no coincidence. */
const APART = { measured: 5, coded: 20 };
const OTHERS_COMPARED = 500;
/** More samples than this that agree in codes, or nearly agree, are taken for a tight group. */
const LARGEST_SET = 3;
const NEAR = {
  /** The root mean square difference, in each feature's standard deviations. */
  distance: 0.15,
  /** Every other sample is this many times as far. Technical replicates are not so close. */
  isolation: 10,
  /** Of two samples' summed amounts, the share by which they may differ: about 10% in each value. */
  amounts: 0.05,
  fewestFeatures: 20,
  featuresProbed: 100,
  /** A few conditions with their replicates must not pass for a few samples with their copies. */
  fewestDistinct: 8,
  /** The search compares every pair. */
  mostSamples: 5000,
};

/** Whether two samples differ in at least `count` features. */
function differ({ columns, values }: Matrix, one: number, other: number, count: number): boolean {
  for (let at = 0; at < values.length && count > 0; at += columns) {
    const [first, second] = [values[at + one], values[at + other]];
    if (first !== second && !(Number.isNaN(first) && Number.isNaN(second))) count--;
  }
  return count === 0;
}

function identicalSets(matrix: Matrix): number[][] {
  const { rows, columns, values } = matrix;
  const prints = new Float64Array(columns);
  for (let row = 0; row < rows; row++) {
    const weight = 2 + Math.sin(row);
    for (let at = 0; at < columns; at++) prints[at] += weight * (values[row * columns + at] || 0);
  }
  const setsByPrint = new Map<number, number[][]>();
  prints.forEach((print, sample) => {
    const sets = setsByPrint.get(print) ?? [];
    const same = sets.find(([first]) => !differ(matrix, first, sample, 1));
    if (same) same.push(sample);
    else setsByPrint.set(print, [...sets, [sample]]);
  });
  return [...setsByPrint.values()].flat().filter((set) => set.length > 1);
}

/** Answers to a short questionnaire coincide by chance, and then there are near misses too. */
function isNoCoincidence(matrix: Matrix, set: number[]): boolean {
  const few = Math.min(APART.measured, matrix.rows);
  const isCoded = new Set(columnOf(matrix, set[0])).size < few;
  if (isCoded && set.length > LARGEST_SET) return false;
  return evenlySpaced(matrix.columns, OTHERS_COMPARED).every(
    (other) => set.includes(other) || differ(matrix, set[0], other, isCoded ? APART.coded : few),
  );
}

/** The mean squared difference, or Infinity once it is sure to pass `limit`. */
function squaredDistance(one: Float64Array, other: Float64Array, limit: number): number {
  let total = 0;
  for (let at = 0; at < one.length; at++) {
    total += (one[at] - other[at]) ** 2;
    if (total > limit * one.length) return Infinity;
  }
  return total / one.length;
}

/** On an unlogged scale, low samples are close in standard deviations however much they differ in ratio. */
function differInAmount({ columns, values }: Matrix, one: number, other: number): boolean {
  let [apart, together] = [0, 0];
  for (let at = 0; at < values.length; at += columns) {
    const [first, second] = [values[at + one], values[at + other]];
    if (first < 0 || second < 0) return false;
    apart += Math.abs(first - second) || 0;
    together += first + second || 0;
  }
  return apart > NEAR.amounts * together;
}

/** Sets that differ by little more than rounding. */
function nearSets(matrix: Matrix, samples: number[]): number[][] {
  if (samples.length > NEAR.mostSamples) return [];
  const { means, spreads } = rowMoments(matrix);
  const varying = indices(matrix.rows).filter((row) => spreads[row] > 0);
  if (varying.length < NEAR.fewestFeatures) return [];
  const score = (sample: number, row: number) =>
    (matrix.values[row * matrix.columns + sample] - means[row]) / spreads[row] || 0;
  const probed = evenlySpaced(varying.length, NEAR.featuresProbed).map((at) => varying[at]);
  const scores = matrixOf(samples.length, probed.length, (at, row) =>
    score(samples[at], probed[row]),
  );
  const profiles = samples.map((_, at) => rowOf(scores, at));
  const whole = (at: number) => Float64Array.from(varying, (row) => score(samples[at], row));
  const limit = NEAR.distance ** 2;
  const taken = new Set<number>();
  const sets: number[][] = [];
  profiles.forEach((profile, first) => {
    if (taken.has(first)) return;
    const within = (reach: number) =>
      indices(samples.length).filter(
        (at) => squaredDistance(profile, profiles[at], reach) <= reach,
      );
    const set = within(limit);
    if (set.length < 2 || set.length > LARGEST_SET || set.some((at) => taken.has(at))) return;
    const width = Math.max(...set.map((at) => squaredDistance(whole(first), whole(at), limit)));
    if (width > limit || within(width * NEAR.isolation ** 2).length > set.length) return;
    if (set.some((at) => differInAmount(matrix, samples[first], samples[at]))) return;
    for (const at of set) taken.add(at);
    sets.push(set.map((at) => samples[at]));
  });
  return samples.length - taken.size + sets.length >= NEAR.fewestDistinct ? sets : [];
}

/** The sets of samples that are one sample, as ascending positions among the columns. */
export function findCopies(matrix: Matrix): number[][] {
  if (matrix.rows < FEWEST_FEATURES) return [];
  const identical = identicalSets(matrix).filter((set) => set.length < matrix.columns);
  const later = new Set(identical.flatMap(([, ...rest]) => rest));
  const distinct = indices(matrix.columns).filter((sample) => !later.has(sample));
  const sets = new Map(
    identical.filter((set) => isNoCoincidence(matrix, set)).map((set) => [set[0], set]),
  );
  for (const near of nearSets(matrix, distinct)) {
    const joined = near.flatMap((sample) => sets.get(sample) ?? sample);
    for (const sample of near) sets.delete(sample);
    sets.set(
      near[0],
      joined.sort((one, other) => one - other),
    );
  }
  return [...sets.values()].sort(([one], [other]) => one - other);
}
