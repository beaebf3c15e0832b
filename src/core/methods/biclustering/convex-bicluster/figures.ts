import type { Heatmap } from '@core/analysis/figures';
import { featureHeatmap } from '@core/families/matrices/heatmap';
import { breaksBetween } from '@core/analysis/blocks/heatmaps';
import type { Figure } from '@core/analysis/sections';
import { counted, formatCount, formatNumber } from '@core/data/text';
import { selectColumns, selectRows, type Matrix } from '@core/numeric/matrix';
import { order } from '@core/numeric/vector';
import type { ConvexResult, Solved } from './result';
import { weigh } from './weights';

/** Residuals can be exactly zero, which a log axis cannot show. */
const SMALLEST_DRAWN = 1e-12;

/** The same cells three times, in one ordering. */
export function matrixFigures({ input: { matrix }, fit }: ConvexResult): Figure[] {
  const { excerpt, features, samples, lambda } = fit.details.solved;
  const { rows } = excerpt;
  const columns = order(samples.labels);

  const heatmap = (values: Matrix, scale: Heatmap['scale'], scaleRows = false): Heatmap => ({
    ...featureHeatmap(matrix, rows, columns, samples.labels),
    values: selectColumns(values, columns),
    scale,
    scaleRows,

    rowBreaks: breaksBetween(rows.map((row) => features.labels[row])),
  });
  const raw = selectRows(matrix.values, rows);
  const signs = selectRows(weigh(matrix, fit.model.rule), rows).values.map((weight, at) =>
    Number.isNaN(raw.values[at]) ? NaN : Math.sign(weight),
  );
  const highOrLow: Heatmap['scale'] = {
    label: 'Low (−1) to high (1)',
    kind: 'diverging',
    limits: [-1, 1],
  };
  const shown =
    rows.length < matrix.values.rows
      ? `${formatCount(rows.length)} of the ${counted(matrix.values.rows, 'feature')}, taken evenly from the clusters,`
      : 'The features';
  return [
    {
      type: 'figure',
      id: 'convex-measured',
      title: 'As measured',
      caption: `${shown} in all samples, ordered by feature cluster and sample group.`,
      chart:
        fit.model.rule.kind === 'expression'
          ? heatmap(raw, { label: 'Standardised value', kind: 'diverging', limits: [-3, 3] }, true)
          : heatmap(raw, { label: 'Value', kind: 'sequential' }),
    },
    {
      type: 'figure',
      id: 'convex-thresholded',
      title: 'Each cell on its own',
      caption: 'The same cells, each called high or low from its own value alone.',
      chart: heatmap({ ...raw, values: signs }, highOrLow),
    },
    {
      type: 'figure',
      id: 'convex-denoised',
      title: 'Denoised',
      caption: `The same cells after denoising at λ = ${formatNumber(lambda)}. Pale cells are undecided. Denoising makes any pattern look clean, so judge it by the measured values and the checks.`,
      chart: heatmap(excerpt.denoised, highOrLow),
    },
  ];
}

export function residualFigures({ primalTrace, dualTrace }: Solved): Figure[] {
  if (primalTrace.length === 0) return [];
  const traces = { 'Distance from low rank': primalTrace, 'Change in the step': dualTrace };
  return [
    {
      type: 'figure',
      id: 'convex-residuals',
      title: 'How the solver settled',
      caption:
        'The two relative residuals at each iteration. The solver stops when both are below the tolerance.',
      chart: {
        type: 'plot',
        x: { label: 'Iteration', integer: true },
        y: { label: 'Relative residual', log: true },
        layers: Object.entries(traces).map(([name, trace], category) => ({
          type: 'line',
          name,
          colour: { category },
          x: trace.map((_, at) => at + 1),
          y: trace.map((residual) => Math.max(SMALLEST_DRAWN, residual)),
        })),
      },
    },
  ];
}
