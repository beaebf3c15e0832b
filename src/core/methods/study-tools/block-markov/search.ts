// Partitions for each number of kinds, and the likelihood-based ways to choose among them.
import { defineResampling } from '@core/analysis/resampling';
import { bestStart, type StartTally } from '@core/analysis/search/starts';
import { defineTask } from '@core/analysis/tasks';
import { kMeans } from '@core/models/kmeans';
import type { SingularSystem } from '@core/numeric/eigen';
import { rowsOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMax, dot, indices, normalise } from '@core/numeric/vector';
import { countsOf, type Counts } from './counts';
import {
  blockModel,
  logLikelihoodOf,
  logProbabilities,
  reassign,
  type Frequencies,
} from './likelihood';
import type { Transitions } from './input';
import { embed, frequencyWeights, leadingTriplets } from './spectrum';

export interface Decomposed {
  counts: Counts;
  systems: Record<Frequencies, SingularSystem>;
}

export interface Partition {
  spectral: Int32Array;
  labels: Int32Array;
  /** The log-likelihood. */
  objective: number;
  converged: boolean;
  starts: StartTally;
}

export type Partitions = Record<Frequencies, Partition>;

/** A gain in held-out log-likelihood per transition. */
export interface Gain {
  value: number;
  error: number;
}

const KMEANS_LIMITS = { starts: 2, maxIterations: 15 };
const CLEAR_ERRORS = 2;
export const SHUFFLES = 19;

export function decompose(counts: Counts, rank: number): Decomposed {
  const equal = leadingTriplets(counts, new Float64Array(counts.size).fill(1), rank);
  return {
    counts,
    systems: { equal, own: leadingTriplets(counts, frequencyWeights(counts), rank) },
  };
}

/** A code's distance from the origin reflects its frequency, and its direction its behaviour. */
function directionsOf(points: Matrix): Matrix {
  rowsOf(points).forEach(normalise);
  return points;
}

function partition(
  { counts, systems }: Decomposed,
  k: number,
  frequencies: Frequencies,
  starts: number,
  random: Random,
): Partition {
  const embedding = embed(systems[frequencies], k);
  const points = frequencies === 'own' ? directionsOf(embedding) : embedding;
  const tried = indices(k === 1 ? 1 : starts).map(() => {
    const spectral = kMeans(points, k, random, KMEANS_LIMITS).labels;
    const { labels, converged } = reassign(counts, spectral, k, frequencies);
    return {
      spectral,
      labels,
      converged,
      objective: logLikelihoodOf(counts, labels, k, frequencies),
    };
  });
  const { best, tally } = bestStart(tried);
  return { ...(best ?? tried[0]), starts: tally };
}

export const partitionTask = defineTask(
  'block-markov/partition',
  (
    { source, starts }: { source: Decomposed; starts: number },
    { k }: { key: string; k: number },
    { random },
  ): Partitions => ({
    equal: partition(source, k, 'equal', starts, random),
    own: partition(source, k, 'own', starts, random),
  }),
);

export interface Halves {
  training: Counts;
  heldOut: Counts;
}

export function halvesOf({ codes, from, to }: Transitions): Halves {
  const middle = Math.floor(from.length / 2);
  return {
    training: countsOf(codes.length, from.slice(0, middle), to.slice(0, middle)),
    heldOut: countsOf(codes.length, from.slice(middle), to.slice(middle)),
  };
}

interface Labelled {
  k: number;
  labels: Int32Array;
}

/** How much better one partition of the training half predicts the other half than a rival. */
export function heldOutGain(
  { training, heldOut }: Halves,
  frequencies: Frequencies,
  candidate: Labelled,
  rival: Labelled = { k: 1, labels: new Int32Array(training.size) },
): Gain {
  const [own, other] = [candidate, rival].map(({ k, labels }) =>
    logProbabilities(blockModel(training, labels, k, frequencies), labels, heldOut),
  );
  const differences = own.map((value, at) => value - other[at]);
  const value = dot(heldOut.outgoing.values, differences) / heldOut.total;
  const squares = dot(
    heldOut.outgoing.values,
    differences.map((difference) => (difference - value) ** 2),
  );
  return { value, error: Math.sqrt(squares) / heldOut.total };
}

/** The fewest kinds that the best number does not clearly beat. Candidates ascend in k. */
export function fewestAdequate(halves: Halves, candidates: Labelled[], gains: Gain[]): number {
  const best = candidates[argMax(gains.map(({ value }) => value))];
  const adequate = candidates.find((candidate) => {
    const { value, error } = heldOutGain(halves, 'own', best, candidate);
    return value <= CLEAR_ERRORS * error;
  });
  return (adequate ?? best).k;
}

/** The first singular value reflects frequencies alone; the second, what depends on the last code. */
export function dependenceOf(counts: Counts): number {
  return leadingTriplets(counts, frequencyWeights(counts), 2).values[1] ?? 0;
}

export const shuffledDependences = defineResampling(
  'block-markov/shuffle',
  ({ codes, from, to }: Transitions, random) =>
    dependenceOf(countsOf(codes.length, from, Int32Array.from(random.shuffle(Array.from(to))))),
);
