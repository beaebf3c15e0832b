import type { Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { defineKernels, withWorkspace } from '@core/numeric/workspace';
import binary from './kmeans.wasm';

const kernels =
  defineKernels<Record<'seed' | 'descend' | 'loss', (...args: number[]) => number>>(binary);

/** Small problems get several runs for each start, as the paper gives k-means more starts. */
const MOST_RUNS_PER_START = 6;
const VALUES_PER_START = 40_000;

/**
 * The best of many runs of Hartigan's k-means, which escapes optima that hold Lloyd's. Null when
 * there are fewer than `k` distinct points.
 */
export function bestKMeans(
  points: Matrix,
  { k, starts, iterations }: { k: number; starts: number; iterations: number },
  random: Random,
): { labels: Int32Array; loss: number; converged: boolean } | null {
  const { rows, columns } = points;
  const perStart = Math.min(
    MOST_RUNS_PER_START,
    Math.ceil(VALUES_PER_START / points.values.length),
  );
  const { seed, descend, loss } = kernels();
  return withWorkspace((space) => {
    const data = space.copy(points).values.byteOffset;
    const [nearest, centres, sizes] = [rows, k * columns, k].map(
      (size) => space.vector(size).byteOffset,
    );
    const [uniforms, labels] = [space.vector(k), space.integers(rows)];
    let best = null;
    for (let run = 0; run < (k === 1 ? 1 : starts * perStart); run++) {
      for (let group = 0; group < k; group++) uniforms[group] = random.uniform();
      if (!seed(data, rows, columns, k, uniforms.byteOffset, nearest, labels.byteOffset))
        return null;
      const converged =
        descend(data, rows, columns, k, labels.byteOffset, centres, sizes, iterations) === 1;
      const own = loss(data, rows, columns, labels.byteOffset, centres);
      if (!best || own < best.loss) best = { labels: labels.slice(), loss: own, converged };
    }
    return best;
  });
}
