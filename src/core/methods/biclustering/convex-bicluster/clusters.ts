import { numberBySize } from '@core/analysis/numbering';
import { kMeans } from '@core/models/kmeans';
import { centredSamples } from '@core/models/principal-components';
import { silhouetteWidths } from '@core/models/silhouette';
import { euclideanDistances } from '@core/numeric/distances';
import { singularSystem } from '@core/numeric/eigen';
import { encodeLabels } from '@core/numeric/labels';
import { matrixOf, rowsOf, selectRows, transpose, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMax, mean } from '@core/numeric/vector';
import { MOST_CLUSTERS } from './options';

export interface Partition {
  k: number;
  /** From 1, the largest cluster first; 0 is in none. */
  labels: number[];
  silhouette: number;
}

/** Directions weaker than this share of the strongest are the solver's rounding. */
const NEGLIGIBLE = 0.01;
const MOST_DIMENSIONS = 40;
const MOST_FOR_SILHOUETTE = 1000;
/** Coordinates are rounded to this, so that equal patterns coincide exactly. */
const GRAIN = 1e-6;

/** The rank, and each side's coordinates on the singular vectors, which keep the distances. */
export function coordinatesOf(denoised: Matrix): {
  rank: number;
  features: Matrix;
  samples: Matrix;
} {
  const { values, left, right } = singularSystem(denoised);
  const rank = values.filter((value) => value > NEGLIGIBLE * Math.max(1, values[0])).length;
  const [features, samples] = [left, right].map((vectors) =>
    matrixOf(vectors.columns, Math.min(rank, MOST_DIMENSIONS), (point, axis) => {
      const coordinate = values[axis] * vectors.values[axis * vectors.columns + point];
      return GRAIN * Math.round(coordinate / GRAIN);
    }),
  );
  return { rank, features, samples };
}

export function oneCluster(count: number): Partition {
  return { k: 1, labels: new Array<number>(count).fill(1), silhouette: 0 };
}

/** One partition for each number of clusters that there are enough distinct points for. */
export function kMeansPartitions(
  points: Matrix,
  counts: number[],
  starts: number,
  random: Random,
): Partition[] {
  if (points.columns === 0) return [oneCluster(points.rows)];
  const judged = random.subset(points.rows, MOST_FOR_SILHOUETTE);
  const distances = euclideanDistances(centredSamples(transpose(selectRows(points, judged))));
  const byCount = new Map<number, Partition>();
  for (const count of counts.filter((one) => one <= points.rows)) {
    const found = kMeans(points, count, random.fork(count), { starts, maxIterations: 30 });
    const { labels } = numberBySize(found.labels, count);
    const k = new Set(labels).size;
    const widths = silhouetteWidths(
      distances,
      judged.map((at) => labels[at]),
    );
    if (!byCount.has(k)) byCount.set(k, { k, labels, silhouette: mean(widths) });
  }
  return byCount.size > 0 ? [...byCount.values()] : [oneCluster(points.rows)];
}

export function bestPartition(partitions: Partition[]): Partition {
  return partitions[argMax(partitions.map(({ silhouette }) => silhouette))];
}

/** Groups the rows that round to one pattern. Unique and rare patterns are left in no group. */
export function identicalRows(denoised: Matrix, midpoint: number): Partition {
  const patterns = rowsOf(denoised).map((row) =>
    Array.from(row, (cell) => +(cell > midpoint)).join(''),
  );
  const { codes, counts } = encodeLabels(patterns);
  const { labels } = numberBySize(codes, counts.length);
  const k = Math.min(MOST_CLUSTERS, counts.filter((count) => count > 1).length);
  return { k, labels: labels.map((label) => (label <= k ? label : 0)), silhouette: 0 };
}
