// Clusters one resample, for every K at once.
import { hartiganRuns } from '@core/models/hartigan';
import { graphSpectrum, neighbourGraph } from '@core/models/neighbour-graph';
import { cutTree, treeOfDistances } from '@core/models/trees/tree';
import { rowRange, selectRows, submatrix, transpose, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMin } from '@core/numeric/vector';
import { buildMedoids, swapMedoids } from './medoids';
import type { Options } from './options';
import { unitLength } from './views';

export interface Resampled {
  /** Ascending positions. */
  samples: number[];
  /** For each K, those samples' clusters from 0. */
  clusters: Uint8Array[];
}

export interface Partitioning extends Pick<Options, 'algorithm' | 'linkage'> {
  /** Samples × dimensions for spectral clustering, in each view, and for k-means; otherwise their distances. */
  spaces: Matrix[];
  /** The values of K, ascending and above 1. */
  counts: number[];
}

const SPECTRAL_STARTS = 3;

/** All in one cluster when fewer than `k` points differ. */
function kMeansLabels(points: Matrix, k: number, starts: number, random: Random): Int32Array {
  const runs = hartiganRuns(points, k, random, { starts, maxIterations: 100, skips: true });
  const best = runs[argMin(runs.map((run) => run.withinSumOfSquares))];
  return best?.labels ?? new Int32Array(points.rows);
}

function clusterer(
  { spaces, algorithm, linkage, counts }: Partitioning,
  samples: number[],
  random: Random,
): (k: number) => ArrayLike<number> {
  const most = counts[counts.length - 1];
  if (algorithm === 'spectral') {
    const graphs = spaces.map((view) => neighbourGraph(selectRows(view, samples)));
    const { vectors } = graphSpectrum(graphs, most);
    return (k) =>
      kMeansLabels(unitLength(transpose(rowRange(vectors, 0, k))), k, SPECTRAL_STARTS, random);
  }
  const [space] = spaces;
  if (algorithm === 'kmeans') {
    const points = selectRows(space, samples);
    return (k) => kMeansLabels(points, k, 1, random);
  }
  const distances = submatrix(space, samples);
  if (algorithm === 'pam') {
    const medoids = buildMedoids(distances, most);
    return (k) => swapMedoids(distances, medoids.slice(0, k));
  }
  const tree = treeOfDistances(distances, linkage);
  return (k) => cutTree(tree, k);
}

export function partition(plan: Partitioning, samples: number[], random: Random): Resampled {
  const cluster = clusterer(plan, samples, random);
  return { samples, clusters: plan.counts.map((k) => Uint8Array.from(cluster(k))) };
}
