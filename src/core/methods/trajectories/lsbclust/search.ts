import { elbowOf } from '@core/analysis/search/elbow';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { hartiganRuns } from '@core/models/hartigan';
import { nearestCentres, spreadCentres } from '@core/models/kmeans';
import type { Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMin, indices, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { Partition, type TablePoints } from './partition';

/** Starts are run in batches of this many, and the best of each batch is polished. */
const BATCH = 20;
/** Small problems get several runs for each start, as the paper gives k-means more starts. */
const MOST_RUNS_PER_START = 6;
const VALUES_PER_START = 40_000;
const SAME_LOSS = 1e-9;

export interface Solution {
  k: number;
  /** From 0. */
  labels: Int32Array;
  loss: number;
  converged: boolean;
  starts: number;
}

/** A random partition, as in the paper, or one around subjects that lie far apart. */
function startingLabels({ points }: TablePoints, k: number, spread: boolean, random: Random) {
  if (spread) {
    const labels = nearestCentres(points, spreadCentres(points, k, random));
    if (new Set(labels).size === k) return labels;
  }
  return Int32Array.from(random.shuffle(indices(points.rows)), (position) => position % k);
}

function polish(partition: Partition, iterations: number): boolean {
  for (let round = 0; round < iterations; round++) {
    if (!partition.alternate(iterations)) return false;
    if (!partition.exchange()) return true;
  }
  return partition.alternate(iterations);
}

interface Batch extends TaskItem {
  k: number;
  starts: number;
  iterations: number;
}

function bestPartition(given: TablePoints, { k, starts, iterations }: Batch, random: Random) {
  return withWorkspace((space) => {
    const problem = { ...given, points: space.copy(given.points) };
    const tried = indices(k === 1 ? 1 : starts).map((start) => {
      const partition = new Partition(
        problem,
        startingLabels(problem, k, start % 2 === 1, random),
        k,
      );
      partition.alternate(iterations);
      return partition;
    });
    const best = tried[argMin(tried.map(({ loss }) => loss))];
    const converged = polish(best, iterations);
    return { labels: best.labels, loss: best.loss, converged };
  });
}

/** Where centres are plain means. Null when there are fewer than `k` distinct points. */
function bestKMeans(points: Matrix, { k, starts, iterations }: Batch, random: Random) {
  const perStart = Math.min(
    MOST_RUNS_PER_START,
    Math.ceil(VALUES_PER_START / points.values.length),
  );
  const effort = {
    starts: k === 1 ? 1 : starts * perStart,
    maxIterations: iterations,
    skips: false,
  };
  const runs = hartiganRuns(points, k, random, effort);
  const best = runs.at(argMin(runs.map((run) => run.withinSumOfSquares)));
  return best && { labels: best.labels, loss: best.withinSumOfSquares, converged: best.converged };
}

const batchTask = defineTask(
  'lsbclust/starts',
  (problem: TablePoints, batch: Batch, { random }): Solution => {
    const plain = problem.shape ? null : bestKMeans(problem.points, batch, random);
    return {
      k: batch.k,
      starts: batch.starts,
      ...(plain ?? bestPartition(problem, batch, random)),
    };
  },
);

export interface Search {
  /** The best for each number of groups, ascending. */
  solutions: Solution[];
  chosen: Solution;
}

function chooseCount(solutions: Solution[], problem: TablePoints): number {
  const [first] = solutions;
  if (first.loss <= SAME_LOSS * sum(problem.squares)) return first.k;
  return elbowOf(solutions.map(({ k, loss }) => ({ k, error: loss }))) ?? first.k;
}

/** One batch for each number of groups draws the scree plot; its elbow gets the other starts. */
export async function search(
  problem: TablePoints,
  counts: number[],
  { starts, iterations }: { starts: number; iterations: number },
  context: Context,
): Promise<Search> {
  const batchOf = (k: number, done: number): Batch => {
    return { key: `${k}/${done}`, k, starts: Math.min(BATCH, starts - done), iterations };
  };
  const batches = Math.ceil(starts / BATCH);
  const share = counts.length / (counts.length + batches - 1);
  const scree = counts.map((k) => batchOf(k, 0));
  const scanned = await context.stage('Scree plot', 0, share).map(batchTask, problem, scree);
  const k = chooseCount(scanned, problem);
  const rest = indices(batches - 1).map((batch) => batchOf(k, (batch + 1) * BATCH));
  const rivals = [
    scanned[counts.indexOf(k)],
    ...(await context.stage('Further starts', share, 1).map(batchTask, problem, rest)),
  ];
  const chosen = { ...rivals[argMin(rivals.map(({ loss }) => loss))], starts };
  return { solutions: scanned.map((one) => (one.k === k ? chosen : one)), chosen };
}
