import type { Random } from '../numeric/random';
import { indices, order, scaleInPlace, standardDeviation, sum } from '../numeric/vector';

/** For each of the ascending values, its weighted total distance from them all. */
function totalDistances(sorted: Float64Array, weights: Float64Array): Float64Array {
  let balance = -sum(weights);
  let moment = sum(sorted.map((value, at) => value * weights[at]));
  return sorted.map((value, at) => {
    balance += 2 * weights[at];
    moment -= 2 * weights[at] * value;
    return value * balance + moment;
  });
}

/** In linear time, as the values are ascending and the other variable is 0 or 1. */
function ofSorted(sorted: Float64Array, inside: Uint8Array, weights: Float64Array): number {
  const average = (term: (at: number) => number) =>
    sum(weights.map((weight, at) => weight * term(at)));
  const [centre, share] = [average((at) => sorted[at]), average((at) => inside[at])];
  const toAll = totalDistances(sorted, weights);
  const toOutside = totalDistances(
    sorted,
    weights.map((weight, at) => weight * (1 - inside[at])),
  );
  const meanDistance = average((at) => toAll[at]);
  const mismatch = 2 * share * (1 - share);
  const covariance =
    2 * average((at) => inside[at] * toOutside[at]) +
    meanDistance * mismatch -
    2 * average((at) => toAll[at] * (inside[at] ? 1 - share : share));
  const ownVariance =
    2 * average((at) => (sorted[at] - centre) ** 2) +
    meanDistance ** 2 -
    2 * average((at) => toAll[at] ** 2);
  if (mismatch < 1e-12 || ownVariance <= 1e-12 * centre ** 2) return 0;
  return Math.sqrt(Math.max(0, covariance) / (Math.sqrt(ownVariance) * mismatch));
}

/** Székely's distance correlation of values with membership of a group, and its bootstrap SD. */
export function distanceCorrelation(
  values: ArrayLike<number>,
  isMember: boolean[],
  resamples: number,
  random: Random,
): { value: number; deviation: number } {
  const count = values.length;
  const ascending = order(values);
  const sorted = Float64Array.from(ascending, (at) => values[at]);
  const inside = Uint8Array.from(ascending, (at) => +isMember[at]);
  const draws = indices(resamples).map(() =>
    ofSorted(sorted, inside, scaleInPlace(random.resampleCounts(count), 1 / count)),
  );
  const value = ofSorted(sorted, inside, new Float64Array(count).fill(1 / count));
  return { value, deviation: standardDeviation(draws) };
}
