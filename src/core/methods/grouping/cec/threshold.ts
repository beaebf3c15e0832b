import { Cluster } from './cluster';
import { varianceFloor, type Family } from './families';

export interface Threshold {
  cut: number;
  /** The cost of one group minus that of the two, in nats per sample. */
  gain: number;
}

/** The cheapest cut of one variable into two normal groups; null when ties or size allow none. */
export function bestThreshold(values: Float64Array, smallest: number): Threshold | null {
  const sorted = values.slice().sort();
  const total = sorted.length;
  const floor = varianceFloor({ rows: total, columns: 1, values: sorted });
  const family: Family = { kind: 'elliptical', floor };
  const runningCosts = (ordered: Float64Array) => {
    const cluster = new Cluster(family, 1, total);
    return ordered.map((value) => {
      cluster.change(Float64Array.of(value), 1);
      return cluster.cost();
    });
  };
  const upTo = runningCosts(sorted);
  const from = runningCosts(sorted.slice().reverse()).reverse();
  let best: Threshold | null = null;
  for (let below = smallest; below <= total - smallest; below++) {
    const gain = from[0] - upTo[below - 1] - from[below];
    if (sorted[below] === sorted[below - 1] || (best && gain <= best.gain)) continue;
    best = { cut: (sorted[below - 1] + sorted[below]) / 2, gain };
  }
  return best;
}
