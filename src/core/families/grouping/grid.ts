import { option } from '@core/data/options';
import { principalComponents } from '@core/models/principal-components';
import { matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import type { Figure } from '@core/analysis/sections';

export const gridOption = option.number({
  label: 'Cells along each side',
  help: 'The map is a square grid with this many cells a side. Leave empty to suit the number of samples.',
  level: 'basic',
  default: null,
  integer: true,
  min: 2,
  max: 40,
});

/** Cells × 2, row by row, from −1 to 1. */
export function gridPoints(side: number): Matrix {
  return matrixOf(
    side * side,
    2,
    (cell, axis) => (2 * (axis === 0 ? cell % side : Math.floor(cell / side))) / (side - 1) - 1,
  );
}

/** A uniform spread from −√3 to √3 has unit variance. */
const UNIFORM_REACH = Math.sqrt(3);

/** The grid laid flat over the first two principal components of centred points. */
export function flatSheet(points: Matrix, grid: Matrix): Matrix {
  const { axes, variances } = principalComponents(points, 2);
  const scores = matrixOf(
    grid.rows,
    axes.rows,
    (cell, axis) => rowOf(grid, cell)[axis] * UNIFORM_REACH * Math.sqrt(variances[axis]),
  );
  return multiply(scores, axes);
}

/** One value per cell, drawn with the first row at the bottom, as on the map. */
export function gridFigure(
  described: Pick<Figure, 'id' | 'title' | 'caption'>,
  label: string,
  cells: number[],
): Figure {
  const side = Math.round(Math.sqrt(cells.length));
  const names = Array.from({ length: side }, (_, at) => `${at + 1}`);
  return {
    type: 'figure',
    ...described,
    chart: {
      type: 'heatmap',
      values: matrixOf(side, side, (row, column) => cells[(side - 1 - row) * side + column]),
      rowLabels: names.toReversed(),
      columnLabels: names,
      rowTitle: 'Second axis',
      columnTitle: 'First axis',
      scale: { label, kind: 'sequential' },
    },
  };
}
