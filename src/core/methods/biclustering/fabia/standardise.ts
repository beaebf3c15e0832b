import { zeros, type Matrix } from '@core/numeric/matrix';
import { rowsOf } from './factorisation';

/** What turns a feature's values into the scale of the model: (value − centre) / scale. */
export interface Scaling {
  centres: Float64Array;
  scales: Float64Array;
}

/** Each feature's centre, and its root mean square about that. `centreOf` may reorder its row. */
export function measureScaling(values: Matrix, centreOf: (row: Float64Array) => number): Scaling {
  const rows = rowsOf(values);
  const scratch = new Float64Array(values.columns);
  const centres = Float64Array.from(rows, (row) => {
    scratch.set(row);
    return centreOf(scratch);
  });
  const scales = Float64Array.from(rows, (row, feature) => {
    let squares = 0;
    for (let at = 0; at < row.length; at++) squares += (row[at] - centres[feature]) ** 2;
    return Math.sqrt(squares / row.length);
  });
  return { centres, scales };
}

export function standardise(
  { rows, columns, values }: Matrix,
  { centres, scales }: Scaling,
  result = zeros(rows, columns),
): Matrix {
  const target = result.values;
  for (let row = 0; row < rows; row++) {
    const centre = centres[row];
    const weight = 1 / scales[row];
    for (let at = row * columns, end = at + columns; at < end; at++) {
      target[at] = (values[at] - centre) * weight;
    }
  }
  return result;
}
