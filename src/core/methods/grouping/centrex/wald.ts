// The weight function and thresholds, all of squared distances in units of the noise.
import { chiSquaredQuantile, chiSquaredTail } from '@core/numeric/distributions';
import { linearSpace } from '@core/numeric/vector';

export interface Wald {
  /** A point this close to a centre is marked as its member. */
  marking: number;
  /** The paper's bound for fusing two centres: the lower quantile. */
  fusion: number;
  /** r²: a centre found from N points has the variance r²/N in each dimension. */
  inflation: number;
  /** P(χ² > t), at even steps from `low`. */
  table: Float64Array;
  low: number;
  step: number;
}

const NODES = 4096;
/** Minus the logs of the tail probabilities left off the table (Laurent and Massart's bounds). */
const LOWER_TAIL = 36;
const UPPER_TAIL = 69;

/** r² = E[w(T)² T/m] / E[w(T)]², where E[w(T)] = ½ and the factor T/m adds two degrees. */
function inflationOf(dimensions: number, low: number, high: number): number {
  const edges = linearSpace(Math.sqrt(low), Math.sqrt(high), NODES / 4).map((root) => root ** 2);
  const tails = edges.map((edge) => chiSquaredTail(edge, dimensions + 2));
  let total = 0;
  for (let at = 1; at < edges.length; at++) {
    const weight = chiSquaredTail((edges[at - 1] + edges[at]) / 2, dimensions);
    total += weight ** 2 * (tails[at - 1] - tails[at]);
  }
  return 4 * total;
}

export function waldOf(dimensions: number, alpha: number): Wald {
  const low = Math.max(0, dimensions - 2 * Math.sqrt(dimensions * LOWER_TAIL));
  const high = dimensions + 2 * Math.sqrt(dimensions * UPPER_TAIL) + 2 * UPPER_TAIL;
  return {
    marking: chiSquaredQuantile(1 - alpha, dimensions),
    fusion: chiSquaredQuantile(alpha, dimensions),
    inflation: inflationOf(dimensions, low, high),
    table: Float64Array.from(linearSpace(low, high, NODES), (t) => chiSquaredTail(t, dimensions)),
    low,
    step: (high - low) / (NODES - 1),
  };
}

export function weightAt({ table, low, step }: Wald, squaredDistance: number): number {
  const position = Math.max(0, (squaredDistance - low) / step);
  if (position >= NODES - 1) return 0;
  const node = Math.floor(position);
  return table[node] + (position - node) * (table[node + 1] - table[node]);
}
