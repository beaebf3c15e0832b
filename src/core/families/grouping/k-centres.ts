import type { Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices, sum } from '@core/numeric/vector';

/** Samples that stand for their clusters. */
export interface Exemplars {
  exemplars: number[];
  /** Each sample's position in `exemplars`. */
  assigned: number[];
  /** Minus the total cost of the samples to their exemplars. */
  objective: number;
}

/** `costs` is symmetric, with zeros on its diagonal. */
export function assignToExemplars({ rows, values }: Matrix, exemplars: number[]): Exemplars {
  let objective = 0;
  const assigned = indices(rows).map((sample) => {
    let [nearest, lowest] = [0, Infinity];
    for (let cluster = 0; cluster < exemplars.length; cluster++) {
      if (exemplars[cluster] === sample) return cluster;
      const cost = values[exemplars[cluster] * rows + sample];
      if (cost >= lowest) continue;
      nearest = cluster;
      lowest = cost;
    }
    objective -= lowest;
    return nearest;
  });
  return { exemplars, assigned, objective };
}

/** Gives each cluster the member that costs least as its exemplar, then assigns again. */
export function recentre(costs: Matrix, { exemplars, assigned }: Exemplars): Exemplars {
  const members = exemplars.map((): number[] => []);
  assigned.forEach((cluster, sample) => members[cluster].push(sample));
  const central = members.map((own) => {
    let [best, lowest] = [own[0], Infinity];
    for (const candidate of own) {
      let total = 0;
      for (const other of own) total += costs.values[candidate * costs.rows + other];
      if (total < lowest) [best, lowest] = [candidate, total];
    }
    return best;
  });
  return assignToExemplars(costs, central);
}

/** One run from exemplars spread as in k-means++. Null when fewer than k samples differ. */
export function kCentres(costs: Matrix, k: number, random: Random): Exemplars | null {
  const { rows, values } = costs;
  const chosen = [random.integer(rows)];
  const lowest = new Float64Array(rows).fill(Infinity);
  while (chosen.length < k) {
    const latest = chosen[chosen.length - 1] * rows;
    for (let at = 0; at < rows; at++) lowest[at] = Math.min(lowest[at], values[latest + at]);
    if (sum(lowest) === 0) return null;
    chosen.push(random.categorical(lowest));
  }
  let current = assignToExemplars(costs, chosen);
  for (;;) {
    const next = recentre(costs, current);
    if (!(next.objective > current.objective)) return current;
    current = next;
  }
}
