import { breaksBetween } from '@core/analysis/blocks/heatmaps';
import type { Heatmap } from '@core/analysis/figures';
import type { FeatureMatrix } from '@core/data/dataset';
import { submatrix } from '@core/numeric/matrix';
import { featureLabel } from './samples';

/** Some features of some samples, each feature standardised. `labels` gives every sample's group. */
export function featureHeatmap(
  matrix: FeatureMatrix,
  rows: number[],
  samples: number[],
  labels?: number[],
): Heatmap {
  const groups = labels && samples.map((sample) => labels[sample]);
  return {
    type: 'heatmap',
    values: submatrix(matrix.values, rows, samples),
    rowLabels: rows.map((row) => featureLabel(matrix, row)),
    columnLabels: samples.map((sample) => matrix.sampleIds[sample]),
    rowTitle: 'Features',
    columnTitle: 'Samples',
    idsOn: 'columns',
    scale: { label: 'Standardised value', kind: 'diverging', limits: [-3, 3] },
    scaleRows: true,
    ...(groups && {
      tracks: [{ name: 'Group', values: groups, isGroups: true }],
      columnBreaks: breaksBetween(groups),
    }),
  };
}
