export interface Pair {
  light: number;
  heavy: number;
}

/** The means, with variances that divide by the number of pairs. */
export interface Moments extends Pair {
  lightVariance: number;
  heavyVariance: number;
  covariance: number;
}

export function momentsOf(pairs: Pair[], weights?: number[]): Moments {
  const average = (valueOf: (pair: Pair) => number) => {
    let [total, weight] = [0, 0];
    for (let at = 0; at < pairs.length; at++) {
      const own = weights?.[at] ?? 1;
      total += own * valueOf(pairs[at]);
      weight += own;
    }
    return total / weight;
  };
  const [light, heavy] = [average((pair) => pair.light), average((pair) => pair.heavy)];
  return {
    light,
    heavy,
    lightVariance: average((pair) => (pair.light - light) ** 2),
    heavyVariance: average((pair) => (pair.heavy - heavy) ** 2),
    covariance: average((pair) => (pair.light - light) * (pair.heavy - heavy)),
  };
}
