// The search for centres. Points are rows, whitened so that the noise is a unit normal.
import { squaredDistance } from '@core/numeric/distances';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMin, indices } from '@core/numeric/vector';
import { weightAt, type Wald } from './wald';

export interface Centre {
  place: Float64Array;
  /** How many points it rests on. */
  count: number;
}

export interface Settings {
  wald: Wald;
  tolerance: number;
  iterations: number;
}

export interface Found {
  centres: Centre[];
  searches: number;
  converged: boolean;
}

/** P and Q: the next centre is their ratio, and sums from several sites can be added. */
export interface Sums {
  weighted: Float64Array;
  weight: number;
}

/** Beyond this, the noise is plainly understated and the search is given up. */
export const MOST_CENTRES = 100;
/** A search that comes this close to a known centre would end there. */
const SAME_PLACE = 1e-3;

const gapsTo = (place: Float64Array, { rows, columns, values }: Matrix): number[] =>
  indices(rows).map((row) => squaredDistance(place, values, row * columns));

/** `variance` is 2 when the place is itself a noisy point. */
export function sumsAt(points: Matrix, place: Float64Array, wald: Wald, variance = 1): Sums {
  const { rows, columns, values } = points;
  const weighted = new Float64Array(columns);
  let weight = 0;
  for (let row = 0; row < rows; row++) {
    const own = weightAt(wald, squaredDistance(place, values, row * columns) / variance);
    if (own === 0) continue;
    weight += own;
    for (let at = 0; at < columns; at++) weighted[at] += own * values[row * columns + at];
  }
  return { weighted, weight };
}

export const placeOf = ({ weighted, weight }: Sums, fallback: Float64Array): Float64Array =>
  weight > 0 ? weighted.map((value) => value / weight) : fallback;

function walk(points: Matrix, start: Float64Array, known: Centre[], settings: Settings) {
  let place = start;
  for (let step = 0; step < settings.iterations; step++) {
    const previous = place;
    place = placeOf(sumsAt(points, place, settings.wald, step === 0 ? 2 : 1), place);
    if (step === 0) continue;
    if (known.some((centre) => squaredDistance(centre.place, place) < SAME_PLACE)) return null;
    const length = Math.sqrt(squaredDistance(place, previous)) / points.columns;
    if (length <= settings.tolerance) return { place, converged: true };
  }
  return { place, converged: false };
}

/** Searches from unmarked points until none is left; null when there are too many centres. */
export function findCentres(points: Matrix, settings: Settings, random: Random): Found | null {
  const marked = new Uint8Array(points.rows);
  const found: Found = { centres: [], searches: 0, converged: true };
  for (const start of random.shuffle(indices(points.rows))) {
    if (marked[start]) continue;
    found.searches++;
    const end = walk(points, rowOf(points, start), found.centres, settings);
    if (!end) continue;
    if (found.centres.length === MOST_CENTRES) return null;
    const gaps = gapsTo(end.place, points);
    const members = indices(points.rows).filter((row) => gaps[row] <= settings.wald.marking);
    for (const row of members) marked[row] = 1;
    found.centres.push({ place: end.place, count: members.length });
    found.converged &&= end.converged;
  }
  return found;
}

/** The squared distance between two centres, in units of its variance were they one. */
export function discrepancy(first: Centre, second: Centre, { inflation }: Wald): number {
  const variance = inflation * (1 / Math.max(1, first.count) + 1 / Math.max(1, second.count));
  return squaredDistance(first.place, second.place) / variance;
}

/** Replaces the closest pair by its midpoint, for as long as one is within the bound. */
export function fuse(centres: Centre[], wald: Wald, bound: number): Centre[] {
  const left = [...centres];
  for (;;) {
    const closest = { value: bound, first: -1, second: -1 };
    for (let first = 0; first < left.length; first++) {
      for (let second = first + 1; second < left.length; second++) {
        const value = discrepancy(left[first], left[second], wald);
        if (value <= closest.value) Object.assign(closest, { value, first, second });
      }
    }
    if (closest.first < 0) return left;
    const [lost] = left.splice(closest.second, 1);
    const kept = left[closest.first];
    left[closest.first] = {
      place: kept.place.map((value, at) => (value + lost.place[at]) / 2),
      count: Math.max(kept.count, lost.count),
    };
  }
}

/** Each point's nearest place, from 0, and its squared distance from it. */
export function assign(
  points: Matrix,
  places: Float64Array[],
): { labels: number[]; gaps: number[] } {
  const byPlace = places.map((place) => gapsTo(place, points));
  const labels = indices(points.rows).map((row) => argMin(byPlace.map((gaps) => gaps[row])));
  return { labels, gaps: labels.map((label, row) => byPlace[label][row]) };
}

/** Drops the places with the fewest points, one by one, until the rest are large and few enough. */
export function keepLargest(
  points: Matrix,
  places: Float64Array[],
  smallest: number,
  most = Infinity,
): Float64Array[] {
  const left = [...places];
  const { labels } = assign(points, left);
  const owners = labels.map((label) => left[label]);
  while (left.length > 1) {
    const sizes = left.map((place) => owners.filter((owner) => owner === place).length);
    const least = argMin(sizes);
    if (sizes[least] >= smallest && left.length <= most) break;
    const [lost] = left.splice(least, 1);
    owners.forEach((owner, row) => {
      if (owner !== lost) return;
      owners[row] = left[argMin(left.map((place) => squaredDistance(place, rowOf(points, row))))];
    });
  }
  return left;
}
