// One partition from many draws. Only who sits with whom is used, so labels may switch freely.
import { numberBySize } from '@core/analysis/numbering';
import type { Tree } from '@core/models/trees/agglomerate';
import { cutTree, wardTree } from '@core/models/trees/tree';
import { largestColumns, mapMatrix, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMax, indices } from '@core/numeric/vector';
import type { LabelledDraw } from './chain';

/** The distances cost the cube of this. */
export const MOST_IN_TREE = 600;
const MOST_ROUNDS = 20;

export interface CoClustering {
  sample: number[];
  /** sample × sample: the share of draws in which the two shared a cluster. */
  shares: Matrix;
  tree: Tree;
}

export interface Partition {
  /** From 1. */
  labels: number[];
  probabilities: Matrix;
  /** Per draw and cluster, the group (from 0) that it stands for. */
  groupOfCluster: number[][];
  /** How many groups exist only because their number was fixed. */
  forced: number;
}

function sharesTogether(draws: LabelledDraw[], sample: number[]): Matrix {
  const size = sample.length;
  const shares = zeros(size, size);
  for (const { labels, clusters } of draws) {
    const rosters = clusters.map((): number[] => []);
    sample.forEach((subject, at) => rosters[labels[subject]].push(at));
    for (const roster of rosters) {
      for (const first of roster)
        for (const second of roster) shares.values[first * size + second]++;
    }
  }
  return mapMatrix(shares, (count) => count / draws.length);
}

function maximumDistances({ rows, values }: Matrix): Matrix {
  const distances = zeros(rows, rows);
  for (let first = 0; first < rows; first++) {
    for (let second = 0; second < first; second++) {
      let largest = 0;
      for (let at = 0; at < rows; at++) {
        const gap = Math.abs(values[first * rows + at] - values[second * rows + at]);
        if (gap > largest) largest = gap;
      }
      distances.values[first * rows + second] = distances.values[second * rows + first] = largest;
    }
  }
  return distances;
}

export function coClusteringOf(draws: LabelledDraw[], random: Random): CoClustering {
  const sample = random.subset(draws[0].labels.length, MOST_IN_TREE);
  const shares = sharesTogether(draws, sample);
  return { sample, shares, tree: wardTree(maximumDistances(shares)) };
}

/** Each cluster stands for the group that gives it most members; `reference` is −1 if unknown. */
function matchClusters({ clusters, labels }: LabelledDraw, reference: number[], k: number) {
  const overlaps = zeros(clusters.length, k);
  reference.forEach((group, subject) => {
    if (group >= 0) overlaps.values[labels[subject] * k + group]++;
  });
  return clusters.map((_, cluster) => {
    const own = rowOf(overlaps, cluster);
    return own.some((count) => count > 0) ? argMax(own) : -1;
  });
}

function membershipsOf(draws: LabelledDraw[], reference: number[], k: number) {
  const groupOfCluster = draws.map((draw) => matchClusters(draw, reference, k));
  const probabilities = zeros(reference.length, k);
  draws.forEach(({ labels }, draw) =>
    labels.forEach((cluster, subject) => {
      const group = groupOfCluster[draw][cluster];
      if (group >= 0) probabilities.values[subject * k + group] += 1 / draws.length;
    }),
  );
  const likeliest = largestColumns(probabilities);
  return { groupOfCluster, probabilities, likeliest };
}

/** Matches and reassigns in turn, until each subject is in its likeliest group. */
function settled(draws: LabelledDraw[], cut: number[], k: number): number[] {
  let assigned = cut;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { likeliest } = membershipsOf(draws, assigned, k);
    if (likeliest.every((group, subject) => group === assigned[subject])) return likeliest;
    assigned = likeliest;
  }
  return assigned;
}

/**
 * Cuts the tree, then puts every subject in the group that its clusters most often stand for. A
 * group that this empties is dropped, unless the number is fixed: it then keeps the cut's members.
 */
export function partitionOf(
  draws: LabelledDraw[],
  { sample, tree }: CoClustering,
  k: number,
  isFixed: boolean,
): Partition {
  const cut = new Array<number>(draws[0].labels.length).fill(-1);
  cutTree(tree, k).forEach((group, at) => (cut[sample[at]] = group));
  const assigned = settled(draws, cut, k);
  const emptied = () => indices(k).find((group) => !assigned.includes(group));
  let forced = 0;
  for (let lost = emptied(); isFixed && lost !== undefined; lost = emptied()) {
    for (const subject of sample) if (cut[subject] === lost) assigned[subject] = lost;
    forced++;
  }
  const { labels } = numberBySize(assigned, k);
  const reference = labels.map((label) => label - 1);
  const { groupOfCluster, probabilities } = membershipsOf(draws, reference, new Set(labels).size);
  return { labels, probabilities, groupOfCluster, forced };
}
