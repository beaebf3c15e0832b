import { assignToExemplars } from '@core/families/grouping/k-centres';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import { argMin, indices, sum } from '@core/numeric/vector';

/** PAM's first phase: each medoid in turn lowers the total distance most. Any start of it serves a smaller K. */
export function buildMedoids(distances: Matrix, count: number): number[] {
  const { rows, values } = distances;
  const nearest = new Float64Array(rows).fill(Infinity);
  const medoids: number[] = [];
  while (medoids.length < count) {
    const totals = indices(rows).map((candidate) => {
      if (medoids.includes(candidate)) return Infinity;
      let total = 0;
      for (let at = 0; at < rows; at++)
        total += Math.min(nearest[at], values[candidate * rows + at]);
      return total;
    });
    const best = argMin(totals);
    medoids.push(best);
    rowOf(distances, best).forEach((own, at) => (nearest[at] = Math.min(nearest[at], own)));
  }
  return medoids;
}

const ROUNDING = 1e-12;

/**
 * PAM's second phase: the best exchange of a medoid for another sample, until none helps. One pass
 * over the samples prices a candidate against every medoid (Schubert and Rousseeuw, 2021).
 */
export function swapMedoids(distances: Matrix, start: number[]): number[] {
  const { rows, values } = distances;
  const medoids = [...start];
  const changes = new Float64Array(medoids.length);
  for (;;) {
    const { assigned } = assignToExemplars(distances, medoids);
    const first = Float64Array.from(assigned, (own, at) => values[medoids[own] * rows + at]);
    const second = new Float64Array(rows).fill(Infinity);
    medoids.forEach((medoid, cluster) => {
      for (let at = 0; at < rows; at++) {
        if (assigned[at] !== cluster) second[at] = Math.min(second[at], values[medoid * rows + at]);
      }
    });
    let best = { change: -ROUNDING * sum(first), cluster: -1, candidate: -1 };
    for (let candidate = 0; candidate < rows; candidate++) {
      let common = 0;
      changes.fill(0);
      for (let at = 0; at < rows; at++) {
        const distance = values[candidate * rows + at];
        if (distance < first[at]) common += distance - first[at];
        else changes[assigned[at]] += (distance < second[at] ? distance : second[at]) - first[at];
      }
      const cluster = argMin(changes);
      const change = common + changes[cluster];
      if (change < best.change) best = { change, cluster, candidate };
    }
    if (best.cluster < 0) return assigned;
    medoids[best.cluster] = best.candidate;
  }
}
