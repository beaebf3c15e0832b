import { rowMoments } from '@core/data/prepare/moments';
import { centreRows } from '@core/models/feature-rows';
import { kMeansFrom } from '@core/models/kmeans';
import { componentsAboveNoise, principalComponents } from '@core/models/principal-components';
import { fromRows, selectColumns, selectRows, transpose, type Matrix } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { argMax, extent, indices, mean } from '@core/numeric/vector';

/** Estimated rates stay this far from 0 and 1, and from each other. */
const MARGIN = 0.02;

/** Of several blocks' rates, the two on either side of the widest gap. */
export function acrossWidestGap(rates: number[]): number[] {
  const sorted = rates.toSorted((a, b) => a - b);
  const at = argMax(sorted.slice(1).map((rate, below) => rate - sorted[below]));
  return sorted.slice(at, at + 2);
}

/** The rates of ones in low and high cells, told apart by a low-rank approximation of a 0/1 matrix. */
export function estimateRates(ones: Matrix): number[] {
  const { means } = rowMoments(ones);
  const components = principalComponents(transpose(centreRows(ones)));
  const kept = indices(Math.max(1, componentsAboveNoise(components)));
  const smooth = transpose(
    multiply(selectColumns(components.scores, kept), selectRows(components.axes, kept)),
  ).values.map((value, at) => value + means[Math.floor(at / ones.columns)]);
  const cells = { rows: smooth.length, columns: 1, values: smooth };
  const { labels } = kMeansFrom(cells, fromRows(extent(smooth).map((end) => [end])), 20);
  const [low, high] = [0, 1].map((level) =>
    mean(ones.values.filter((value, at) => labels[at] === level && !Number.isNaN(value))),
  );
  const lower = Math.min(1 - 2 * MARGIN, Math.max(MARGIN, low || 0));
  return [lower, Math.min(1 - MARGIN, Math.max(lower + MARGIN, high || 0))];
}
