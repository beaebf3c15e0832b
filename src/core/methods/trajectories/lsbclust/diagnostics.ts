import { squaredDistance } from '@core/numeric/distances';
import type { SingularSystem } from '@core/numeric/eigen';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import { dot, indices, sum } from '@core/numeric/vector';
import { factorise, lowRankTables, type PatternShape } from './low-rank';
import { Partition, problemOf } from './partition';

/** The paper's Appendix B. A share is null where there is nothing to explain. */
export interface Diagnostics {
  factors: SingularSystem[];
  /** Groups × cells. */
  fitted: Matrix;
  /** Per group, the share of its mean pattern that the low-rank table holds: whole, and by line. */
  overall: (number | null)[];
  markers: (number | null)[][];
  visits: (number | null)[][];
  subjects: { loss: number; cosine: number | null }[];
}

const shareOf = (left: number, total: number): number | null =>
  total > 0 ? Math.max(0, 1 - left / total) : null;

/** `labels` count from 1. */
export function diagnose(
  patterns: Matrix,
  labels: number[],
  k: number,
  shape: PatternShape,
): Diagnostics {
  const fromZero = Int32Array.from(labels, (label) => label - 1);
  const { centres: means, sizes } = new Partition(problemOf(patterns, null), fromZero, k);
  const fitted = lowRankTables(means, sizes, shape);
  const explained = (groups: number[], cells: number[]) => {
    let [left, total] = [0, 0];
    for (const group of groups) {
      const [mean, table] = [rowOf(means, group), rowOf(fitted, group)];
      left += sizes[group] * sum(cells.map((cell) => (mean[cell] - table[cell]) ** 2));
      total += sizes[group] * sum(cells.map((cell) => mean[cell] ** 2));
    }
    return shareOf(left, total);
  };
  const cellsOf = {
    markers: (marker: number) =>
      indices(shape.visits).map((visit) => marker * shape.visits + visit),
    visits: (visit: number) =>
      indices(shape.markers).map((marker) => marker * shape.visits + visit),
  };
  // Shared coordinates have one fit, over all the groups.
  const along = (side: 'markers' | 'visits') =>
    indices(k).map((group) => {
      const groups = shape.shared === side ? indices(k) : [group];
      return indices(shape[side]).map((line) => explained(groups, cellsOf[side](line)));
    });
  return {
    factors: factorise(means, sizes, shape),
    fitted,
    overall: indices(k).map((group) => explained([group], indices(means.columns))),
    markers: along('markers'),
    visits: along('visits'),
    subjects: labels.map((label, subject) => {
      const [own, table] = [rowOf(patterns, subject), rowOf(fitted, label - 1)];

      const lengths = Math.sqrt(dot(own, own) * dot(table, table));
      return {
        loss: squaredDistance(own, table),
        cosine: lengths > 0 ? dot(own, table) / lengths : null,
      };
    }),
  };
}
