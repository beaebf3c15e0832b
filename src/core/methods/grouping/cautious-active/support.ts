import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { euclideanDistances, squaredDistance } from '@core/numeric/distances';
import { fromRows, rowOf, type Matrix } from '@core/numeric/matrix';
import { indices, median } from '@core/numeric/vector';
import { hermiteKernel } from './kernel';

const MOST_REFERENCES = 1500;
const ROWS_PER_TASK = 250;
const NEIGHBOURS = 3;

/** The median distance, and one within which most points have a few neighbours. */
export function typicalDistances(references: Matrix): { overall: number; neighbour: number } {
  const distances = euclideanDistances(references);
  const toNeighbour = indices(distances.rows).map(
    (row) => rowOf(distances, row).toSorted()[Math.min(NEIGHBOURS, distances.rows - 1)],
  );
  const apart = distances.values.filter((distance) => distance > 0);
  return { overall: apart.length > 0 ? median(apart) : 1, neighbour: median(toNeighbour) };
}

interface Scoring {
  points: Matrix;
  references: number[];
  levels: number[];
}

const scoreTask = defineTask(
  'cautious-active/scores',
  ({ points, references, levels }: Scoring, { from }: TaskItem & { from: number }) => {
    const kernel = hermiteKernel(levels, points.columns);
    const others = references.map((row) => rowOf(points, row));
    return indices(Math.min(ROWS_PER_TASK, points.rows - from)).map((step) => {
      const point = rowOf(points, from + step);
      const totals = new Float64Array(levels.length);
      for (const other of others) {
        const values = kernel(point, other);
        for (let at = 0; at < totals.length; at++) totals[at] += values[at] ** 2;
      }
      return totals;
    });
  },
);

/** Points × levels: the sum of the squared kernel over the reference points. */
export async function supportScores(scoring: Scoring, context: Context): Promise<Matrix> {
  const blocks = indices(Math.ceil(scoring.points.rows / ROWS_PER_TASK)).map((block) => {
    return { key: `${block}`, from: block * ROWS_PER_TASK };
  });
  return fromRows((await context.map(scoreTask, scoring, blocks)).flat());
}

/** The rows of a large set that stand in for all of it; drawn, as files are often sorted. */
export function referenceRows(points: Matrix, { random }: Context): number[] {
  return random.fork('references').subset(points.rows, MOST_REFERENCES);
}

/** Sets of members joined by steps shorter than `radius`: largest first, each densest first. */
export function linkedClusters(
  points: Matrix,
  members: number[],
  radius: number,
  scores: Float64Array,
): number[][] {
  const clusters: number[][] = [];
  let left = members;
  while (left.length > 0) {
    const cluster = [left[0]];
    left = left.slice(1);
    for (let at = 0; at < cluster.length && left.length > 0; at++) {
      const further: number[] = [];
      const point = rowOf(points, cluster[at]);
      for (const other of left) {
        const linked =
          squaredDistance(point, points.values, other * points.columns) < radius * radius;
        (linked ? cluster : further).push(other);
      }
      left = further;
    }
    clusters.push(cluster.sort((a, b) => scores[b] - scores[a] || a - b));
  }
  return clusters.sort((a, b) => b.length - a.length);
}
