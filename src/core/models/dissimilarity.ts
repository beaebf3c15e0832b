import { euclideanDistances } from '../numeric/distances';
import { copyMatrix, rowsOf, transpose, zeros, type Matrix } from '../numeric/matrix';
import { multiplyByTransposed } from '../numeric/products';
import { mean, normalise } from '../numeric/vector';
import { centredSamples } from './principal-components';

export const DISTANCES = {
  euclidean: 'Euclidean',
  manhattan: 'Manhattan',
  correlation: 'One minus Pearson correlation',
};

export type Distance = keyof typeof DISTANCES;

function manhattanDistances({ rows, columns, values }: Matrix): Matrix {
  const distances = zeros(rows, rows);
  for (let row = 0; row < rows; row++) {
    for (let other = 0; other < row; other++) {
      let total = 0;
      for (let at = 0; at < columns; at++) {
        total += Math.abs(values[row * columns + at] - values[other * columns + at]);
      }
      distances.values[row * rows + other] = distances.values[other * rows + row] = total;
    }
  }
  return distances;
}

/** Rows whose dot products are their correlations; a constant row correlates with nothing. */
export function unitRows(points: Matrix): Matrix {
  const unit = copyMatrix(points);
  for (const cells of rowsOf(unit)) {
    const centre = mean(cells);
    for (let at = 0; at < cells.length; at++) cells[at] -= centre;
    normalise(cells);
  }
  return unit;
}

/** Between the columns of features × samples. */
export function sampleDistances(values: Matrix, distance: Distance): Matrix {
  if (distance === 'euclidean') return euclideanDistances(centredSamples(values));
  if (distance === 'manhattan') return manhattanDistances(transpose(values));
  const unit = unitRows(transpose(values));
  const { rows, values: correlations } = multiplyByTransposed(unit, unit);
  const distances = correlations.map((value, at) => (at % (rows + 1) ? Math.max(0, 1 - value) : 0));
  return { rows, columns: rows, values: distances };
}
