import type { Matrix } from '../numeric/matrix';
import type { Random } from '../numeric/random';
import { defineKernels, withWorkspace } from '../numeric/workspace';
import binary from './hartigan.wasm';
import type { KMeansFit } from './kmeans';

export type KMeansRun = Pick<KMeansFit, 'labels' | 'withinSumOfSquares' | 'converged'>;

interface Effort {
  starts: number;
  maxIterations: number;
  /** Passes over points that cannot move yet, which pays with thousands of points but not with a hundred. */
  skips: boolean;
}

const kernels =
  defineKernels<Record<'seed' | 'descend' | 'loss', (...args: number[]) => number>>(binary);

/**
 * Hartigan's k-means, which escapes optima that hold Lloyd's, from each of several k-means++ starts.
 * Points are rows. There are no runs when there are fewer than `k` distinct points.
 */
export function hartiganRuns(
  points: Matrix,
  k: number,
  random: Random,
  { starts, maxIterations, skips }: Effort,
): KMeansRun[] {
  const { rows, columns } = points;
  const { seed, descend, loss } = kernels();
  return withWorkspace((space) => {
    const data = space.copy(points).values.byteOffset;
    const [scratch, centres, sizes] = [rows, 2 * k * columns, k].map(
      (size) => space.vector(size).byteOffset,
    );
    const [uniforms, labels] = [space.vector(k), space.integers(rows)];
    const [held, due] = [labels.byteOffset, skips ? scratch : 0];
    const runs: KMeansRun[] = [];
    while (runs.length < starts) {
      for (let group = 0; group < k; group++) uniforms[group] = random.uniform();
      if (!seed(data, rows, columns, k, uniforms.byteOffset, scratch, held)) break;
      const rested = descend(data, rows, columns, k, held, centres, sizes, due, maxIterations);
      const withinSumOfSquares = loss(data, rows, columns, held, centres);
      runs.push({ labels: labels.slice(), withinSumOfSquares, converged: rested === 1 });
    }
    return runs;
  });
}
