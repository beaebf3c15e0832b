import { fromRows, zeros } from '@core/numeric/matrix';
import { indices, mean } from '@core/numeric/vector';
import type { ErrorEvidence } from './sample';

/** By biomarker, person and occasion; NaN is a gap. */
export type Repeats = number[][][];

/** Occasions are matched by position, and only between biomarkers with equally many columns. */
function sharedOccasions(first: number[], second: number[]): number[] {
  if (first.length !== second.length) return [];
  return indices(first.length).filter((at) => !Number.isNaN(first[at] + second[at]));
}

export function summariseRepeats(
  repeats: Repeats,
): Omit<ErrorEvidence, 'variances' | 'correlations'> & { patterns: Int32Array } {
  const [markers, people] = [repeats.length, repeats[0].length];
  const pairs = markers * markers;
  const [products, degrees] = [zeros(people, pairs), zeros(people, pairs)];
  const known = new Map<string, { pattern: number; shares: number[] }>();
  const patterns = Int32Array.from(indices(people), (person) => {
    const shares = indices(pairs).map((pair) => {
      const both = [repeats[Math.floor(pair / markers)][person], repeats[pair % markers][person]];
      const shared = sharedOccasions(both[0], both[1]);
      const [first, second] = both.map((own) => shared.map((at) => own[at]));
      const [firstMean, secondMean] = [mean(first), mean(second)];
      first.forEach((value, at) => {
        products.values[person * pairs + pair] += (value - firstMean) * (second[at] - secondMean);
      });
      degrees.values[person * pairs + pair] = Math.max(0, shared.length - 1);
      const [firstCount, secondCount] = both.map((own) => own.filter(Number.isFinite).length);
      return shared.length / (firstCount * secondCount);
    });
    const entry = known.get(shares.join()) ?? { pattern: known.size, shares };
    known.set(shares.join(), entry);
    return entry.pattern;
  });
  return {
    markers,
    products,
    degrees,
    patterns,
    shares: fromRows([...known.values()].map(({ shares }) => shares)),
  };
}
