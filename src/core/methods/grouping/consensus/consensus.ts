// From the resamples' clusters to the consensus of each pair, and the groups that it gives.
import { agglomerate } from '@core/models/trees/agglomerate';
import { rowStart, type PairTable } from '@core/models/trees/pair-table';
import { cutTree } from '@core/models/trees/tree';
import { labelCounts } from '@core/numeric/labels';
import { matrixOf, type Matrix } from '@core/numeric/matrix';
import { indices, sum, thinned } from '@core/numeric/vector';
import type { Resampled } from './partitions';

export interface Consensus {
  /** The share of pairs whose consensus is at most 0, 0.01, …, 1. */
  cdf: number[];
  /** The proportion of ambiguous clustering: pairs with a consensus above 0.1 and up to 0.9. */
  pac: number;
  /** Each sample's mean consensus with the rest of its cluster; 0 for one on its own. */
  firmness: number[];
  /** Samples for the heatmap, by cluster and firmest first, with their consensus in percent. */
  drawn: number[];
  percents: Uint8Array;
}

const CDF_STEPS = 100;
/** Every K's heatmap is saved with the result, and a printed one resolves no more. */
export const MOST_DRAWN = 200;

/** For each pair, how many of the sets hold both. The members of a set ascend. */
function timesTogether(size: number, sets: number[][]): Uint16Array {
  const times = new Uint16Array((size * (size - 1)) / 2);
  for (const members of sets) {
    for (let first = 0; first < members.length; first++) {
      const start = rowStart(size, members[first]);
      for (let other = first + 1; other < members.length; other++) times[start + members[other]]++;
    }
  }
  return times;
}

export function timesDrawn(size: number, resamples: Resampled[]): Uint16Array {
  const sets = resamples.map(({ samples }) => samples);
  return timesTogether(size, sets);
}

/** Of the resamples that held a pair, the share that clustered it together; `at` picks the K. */
export function pairConsensus(
  size: number,
  resamples: Resampled[],
  at: number,
  drawn = timesDrawn(size, resamples),
): PairTable {
  const sets = resamples.flatMap(({ samples, clusters }) => {
    const members: number[][] = [];
    clusters[at].forEach((cluster, place) => (members[cluster] ??= []).push(samples[place]));
    return members;
  });
  const together = timesTogether(size, sets);
  const cells = new Float64Array(together.length);
  for (let pair = 0; pair < cells.length; pair++) cells[pair] = together[pair] / drawn[pair] || 0;
  return { size, cells };
}

function distribution({ cells }: PairTable): number[] {
  const counts = new Float64Array(CDF_STEPS + 1);
  for (const cell of cells) counts[Math.ceil(cell * CDF_STEPS - 1e-9)]++;
  return indices(counts.length).map((step) => sum(counts.subarray(0, step + 1)) / cells.length);
}

function firmnessOf({ size, cells }: PairTable, labels: Int32Array, k: number): number[] {
  const totals = new Float64Array(size);
  for (let first = 0, pair = 0; first < size; first++) {
    for (let other = first + 1; other < size; other++, pair++) {
      if (labels[first] !== labels[other]) continue;
      totals[first] += cells[pair];
      totals[other] += cells[pair];
    }
  }
  const sizes = labelCounts(labels, k);
  return Array.from(totals, (total, at) => total / Math.max(1, sizes[labels[at]] - 1));
}

/** Cuts the average-linkage tree of one minus the consensus. */
export function cutConsensus(table: PairTable, k: number): Consensus & { labels: Int32Array } {
  const { size, cells } = table;
  const labels = cutTree(agglomerate({ size, cells: cells.map((cell) => 1 - cell) }, 'average'), k);
  const cdf = distribution(table);
  const firmness = firmnessOf(table, labels, k);
  const sizes = labelCounts(labels, k);
  const ordered = indices(size).sort(
    (a, b) =>
      sizes[labels[b]] - sizes[labels[a]] || labels[a] - labels[b] || firmness[b] - firmness[a],
  );
  const drawn = thinned(ordered, MOST_DRAWN);
  const between = (a: number, b: number) =>
    a === b ? 1 : cells[rowStart(size, Math.min(a, b)) + Math.max(a, b)];
  const percents = Uint8Array.from(
    drawn.flatMap((a) => drawn.map((b) => Math.round(100 * between(a, b)))),
  );
  return { labels, cdf, pac: cdf[90] - cdf[10], firmness, drawn, percents };
}

export function drawnConsensus({ drawn, percents }: Consensus): Matrix {
  const size = drawn.length;
  return matrixOf(size, size, (row, column) => percents[row * size + column] / 100);
}
