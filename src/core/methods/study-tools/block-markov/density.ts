// The paper's Algorithms 1 to 3.
import { euclideanDistances } from '@core/numeric/distances';
import type { SingularSystem } from '@core/numeric/eigen';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import { argMax, argMin, indices, order } from '@core/numeric/vector';
import type { Counts } from './counts';
import type { Options } from './options';
import { embed, leadingTriplets } from './spectrum';

type Exponents = Pick<Options, 'radiusExponent' | 'sizeExponent' | 'thresholdExponent'>;

export interface Thresholds {
  /** γ, h and ρ in the paper. */
  singular: number;
  radius: number;
  fewest: number;
  /** How many of the most visited codes are zeroed. */
  trimmed: number;
}

export interface DensityFit {
  thresholds: Thresholds;
  system: SingularSystem;
  rank: number;
  k: number;
  /** From 0; −1 for a code outside every accepted ball. */
  partial: number[];
  /** With those codes given to the nearest centre. */
  completed: number[];
}

const FIRST_COUNT = 12;
const HIGHEST_RANK = 96;

export function thresholdsOf(codes: number, transitions: number, exponents: Exponents): Thresholds {
  const perCode = transitions / codes;
  return {
    singular: perCode ** exponents.thresholdExponent,
    radius: Math.sqrt(perCode ** (1 + exponents.radiusExponent) / codes),
    fewest: codes / perCode ** (exponents.radiusExponent - exponents.sizeExponent),
    trimmed: Math.floor(codes * Math.exp(-perCode)),
  };
}

function trimmedSystem(counts: Counts, thresholds: Thresholds, atLeast: number): SingularSystem {
  const weights = new Float64Array(counts.size).fill(1);
  for (const code of order(counts.arriving, 'down').slice(0, thresholds.trimmed)) weights[code] = 0;
  for (let count = Math.max(FIRST_COUNT, atLeast); ; count *= 2) {
    const system = leadingTriplets(counts, weights, count);
    const reachedNoise =
      system.values.length < count || system.values[count - 1] < thresholds.singular;
    if (reachedNoise || count >= HIGHEST_RANK) return system;
  }
}

function claimBalls(distances: Matrix, { radius, fewest }: Thresholds) {
  const codes = indices(distances.rows);
  const neighbours = codes.map((code) => {
    const own = rowOf(distances, code);
    return codes.filter((other) => other === code || own[other] <= radius);
  });
  const unclaimed = neighbours.map((list) => list.length);
  const partial = codes.map(() => -1);
  const centres: number[] = [];
  for (let centre = argMax(unclaimed); unclaimed[centre] >= fewest; centre = argMax(unclaimed)) {
    for (const code of neighbours[centre]) {
      if (partial[code] >= 0) continue;
      partial[code] = centres.length;
      for (const other of neighbours[code]) unclaimed[other]--;
    }
    unclaimed[centre] = 0;
    centres.push(centre);
  }
  return { centres, partial };
}

/** Also returns the distances in the embedding, which are null when the rank is 0. */
export function fitDensity(
  counts: Counts,
  options: Exponents & Pick<Options, 'rank'>,
): { density: DensityFit; distances: Matrix | null } {
  const thresholds = thresholdsOf(counts.size, counts.total, options);
  const system = trimmedSystem(counts, thresholds, options.rank ?? 0);
  const above = system.values.filter((value) => value >= thresholds.singular).length;
  const rank = Math.min(options.rank ?? above, system.values.length);
  if (rank === 0) {
    const partial = indices(counts.size).map(() => -1);
    return {
      density: { thresholds, system, rank, k: 0, partial, completed: partial },
      distances: null,
    };
  }
  const distances = euclideanDistances(embed(system, rank));
  const { centres, partial } = claimBalls(distances, thresholds);
  const completed = partial.map((label, code) => {
    if (label >= 0 || centres.length === 0) return label;
    return argMin(centres.map((centre) => rowOf(distances, code)[centre]));
  });
  return {
    density: { thresholds, system, rank, k: centres.length, partial, completed },
    distances,
  };
}
