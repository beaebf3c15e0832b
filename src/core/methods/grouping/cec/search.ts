import { defineTask, type TaskItem } from '@core/analysis/tasks';
import { nearestCentres, spreadCentres } from '@core/models/kmeans';
import type { Component } from '@core/models/weighted-mixture';
import { selectRows } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices, sum } from '@core/numeric/vector';
import { parameterCost } from './families';
import type { Options } from './options';
import { Partition, type CodingSetting } from './partition';

export type Search = CodingSetting &
  Pick<Options, 'algorithm' | 'start' | 'iterations' | 'penalty'>;

export interface Solution {
  labels: number[];
  components: Component[];
  /** E, in nats per sample. */
  cost: number;
  /** What solutions are compared by: E, with the cost of the parameters if that is charged. */
  score: number;
  /** For each pair of clusters. */
  splitGains: number[][];
  converged: boolean;
  /** From the start, and after each sweep. */
  trace: { cost: number; k: number }[];
}

function startingLabels({ points, families, start }: Search, random: Random): ArrayLike<number> {
  const k = families.length;
  if (start === 'labels') return random.shuffle(indices(points.rows).map((row) => row % k));
  const centres =
    start === 'spread'
      ? spreadCentres(points, k, random)
      : selectRows(points, random.shuffle(random.subset(points.rows, k)));
  return nearestCentres(points, centres);
}

/** Sweeps until nothing moves. */
export function settle(
  partition: Partition,
  search: Search,
  earlier: Solution['trace'] = [],
): Solution {
  const state = () => ({ cost: partition.cost(), k: partition.clusters.length });
  const trace = [...earlier, state()];
  let converged = false;
  for (let sweep = 0; sweep < search.iterations && !converged; sweep++) {
    converged = !(search.algorithm === 'lloyd'
      ? partition.lloydSweep()
      : partition.hartiganSweep());
    trace.push(state());
  }
  const { clusters } = partition;
  const { rows, columns } = search.points;
  const parameters = sum(
    clusters.map(({ family, count }) => parameterCost(family, columns, count, rows)),
  );
  const cost = partition.cost();
  return {
    labels: partition.labels(),
    components: clusters.map((cluster) => cluster.component()),
    cost,
    score: search.penalty ? cost + parameters / rows : cost,
    splitGains: clusters.map((own) => clusters.map((other) => own.splitGain(other))),
    converged,
    trace,
  };
}

/** One start: the clusters that survive, and then ever fewer, by merging a pair and settling. */
export const startTask = defineTask('cec/start', (search: Search, _: TaskItem, { random }) => {
  const partition = new Partition(search, startingLabels(search, random));
  const path: Solution[] = [settle(partition, search)];
  while (partition.clusters.length > search.fewest) {
    partition.mergeClosest();
    path.push(settle(partition, search, path[path.length - 1].trace));
  }
  return path;
});
