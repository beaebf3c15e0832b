import { chiSquaredTail } from '../../numeric/distributions';
import { encodeLabels } from '../../numeric/labels';
import { Random } from '../../numeric/random';
import { mean, ranks, sum } from '../../numeric/vector';
import { hypergeometricTwoSided } from './hypergeometric';

export interface Association {
  test: string;
  p: number;
  /** From 0 (unrelated) to 1, on the scale of a correlation: Cramér's V, or ε for ranks. */
  effect: number;
}

/** Corrected for ties. Null unless both the labels and the values vary. No gaps. */
export function kruskalWallis(
  labels: ArrayLike<unknown>,
  values: ArrayLike<number>,
): Association | null {
  const { codes, counts } = encodeLabels(labels);
  const ranked = ranks(values);
  const centre = mean(ranked);
  const total = sum(ranked.map((rank) => (rank - centre) ** 2));
  if (counts.length < 2 || !(total > 0)) return null;
  const excess = new Float64Array(counts.length);
  codes.forEach((code, at) => (excess[code] += ranked[at] - centre));
  const explained = sum(excess.map((amount, code) => amount ** 2 / counts[code])) / total;
  const p = chiSquaredTail((codes.length - 1) * explained, counts.length - 1);
  return { test: 'Kruskal–Wallis', p, effect: Math.sqrt(explained) };
}

const SMALLEST_EXPECTED = 5;
const MOST_SHUFFLES = 9999;
const ENOUGH_MATCHES = 100;

/** Besag and Clifford's sequential p-value. Its stream is fixed, so it is always the same. */
function shuffledPValue(codes: number[], statisticOf: (codes: number[]) => number): number {
  const random = new Random(0, 'contingency');
  const observed = statisticOf(codes) - 1e-9;
  const shuffled = [...codes];
  let matches = 0;
  for (let done = 1; done <= MOST_SHUFFLES; done++) {
    if (statisticOf(random.shuffle(shuffled)) >= observed) matches++;
    if (matches === ENOUGH_MATCHES) return matches / done;
  }
  return (matches + 1) / (MOST_SHUFFLES + 1);
}

/**
 * Two categorical variables: Fisher's exact test for two by two, otherwise Pearson's chi-squared,
 * by permutation when a cell expects few. Null unless both vary. No gaps.
 */
export function contingencyTest(
  first: ArrayLike<unknown>,
  second: ArrayLike<unknown>,
): Association | null {
  const [rows, columns] = [encodeLabels(first), encodeLabels(second)];
  const [height, width, total] = [rows.counts.length, columns.counts.length, first.length];
  if (height < 2 || width < 2) return null;
  const expected = rows.counts.flatMap((row) =>
    columns.counts.map((column) => (row * column) / total),
  );
  const cells = new Float64Array(expected.length);
  const pearson = (codes: number[]) => {
    cells.fill(0);
    for (let at = 0; at < total; at++) cells[codes[at] * width + columns.codes[at]]++;
    return expected.reduce((soFar, count, at) => soFar + (cells[at] - count) ** 2 / count, 0);
  };
  const statistic = pearson(rows.codes);
  const effect = Math.sqrt(statistic / total / (Math.min(height, width) - 1));
  if (height === 2 && width === 2) {
    const urn = { total, marked: rows.counts[0], drawn: columns.counts[0] };
    return { test: 'Fisher’s exact', p: hypergeometricTwoSided(cells[0], urn), effect };
  }
  if (Math.min(...expected) >= SMALLEST_EXPECTED) {
    return {
      test: 'Chi-squared',
      p: chiSquaredTail(statistic, (height - 1) * (width - 1)),
      effect,
    };
  }
  return { test: 'Chi-squared, by permutation', p: shuffledPValue(rows.codes, pearson), effect };
}
