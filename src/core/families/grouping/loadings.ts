import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import { counted } from '@core/data/text';
import { columnOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { extent, indices, order } from '@core/numeric/vector';
import type { Prediction, Scored } from '@core/analysis/results';
import type { Section } from '@core/analysis/sections';
import { mapOf } from './maps';
import { featureLabel } from '../matrices/samples';
import { projectSamples, type Projection } from '../matrices/space';

/** A map whose axes are weighted sums of the features. */
export interface LinearModel {
  projection: Projection;
  /** What an axis is called, before its number. */
  axis: string;
}

export function predictLinear({ projection, axis }: LinearModel, data: Dataset): Prediction {
  const { ids, points } = projectSamples(projection, data);
  return { map: mapOf(ids, points, axis), warnings: [] };
}

/** The sign of an axis is arbitrary: this is −1 where its largest loading is negative. */
export function loadingSigns(loadings: Matrix): number[] {
  return indices(loadings.rows).map((axis) => {
    const [lowest, highest] = extent(rowOf(loadings, axis));
    return -lowest > highest ? -1 : 1;
  });
}

const MOST_LISTED = 200;
const BARS = 12;
const MOST_PANELS = 4;

function strongest(loadings: Matrix): { row: number; size: number }[] {
  const { columns, values } = loadings;
  const squares = new Float64Array(columns);
  for (let at = 0; at < values.length; at++) squares[at % columns] += values[at] ** 2;
  return order(squares, 'down')
    .slice(0, MOST_LISTED)
    .map((row) => ({ row, size: Math.sqrt(squares[row]) }));
}

/** By the length of their loadings, which are axes × features. */
export function leadingFeatures({ featureIds }: FeatureMatrix, loadings: Matrix): Scored[] {
  return strongest(loadings).map(({ row, size }) => ({ id: featureIds[row], score: size }));
}

/** `meaning` says what a loading is; `extra` adds a column with a value per feature. */
export function loadingsSection(
  matrix: FeatureMatrix,
  loadings: Matrix,
  axes: string[],
  meaning: string,
  extra: { title: string; values: Float64Array }[] = [],
): Section {
  const listed = strongest(loadings);
  return {
    id: 'loadings',
    title: 'Loadings',
    blocks: [
      {
        type: 'figure',
        id: 'top-loadings',
        title: 'The features behind each axis',
        caption: `The features with the largest loadings on the leading axes. ${meaning}`,
        chart: {
          type: 'panels',
          panels: axes.slice(0, MOST_PANELS).map((title, axis) => {
            const cells = rowOf(loadings, axis);
            const top = order(cells.map(Math.abs), 'down').slice(0, BARS);
            const categories = top.map((row) => featureLabel(matrix, row));
            return {
              type: 'plot',
              title,
              x: { label: 'Loading' },
              y: { label: '', categories, reversed: true },
              layers: [
                {
                  type: 'bars',
                  positions: indices(top.length),
                  values: top.map((row) => cells[row]),
                },
              ],
            };
          }),
        },
      },
      {
        type: 'table',
        id: 'loading-values',
        title: 'Loadings',
        columns: [
          { title: 'Feature' },
          ...[...axes, ...extra.map(({ title }) => title)].map((title) => ({
            title,
            format: 'number' as const,
          })),
        ],
        rows: listed.map(({ row }) => [
          featureLabel(matrix, row),
          ...columnOf(loadings, row),
          ...extra.map(({ values }) => values[row]),
        ]),
        footnotes: [
          `The ${counted(listed.length, 'feature')} with the largest loadings, of ${counted(loadings.columns, 'feature')}.`,
        ],
      },
    ],
  };
}
