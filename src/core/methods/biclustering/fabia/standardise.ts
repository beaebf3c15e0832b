import { rescaleRows } from '@core/models/feature-rows';
import type { Matrix } from '@core/numeric/matrix';

/** What turns a feature's values into the scale of the model: (value − centre) / scale. */
export interface Scaling {
  centres: Float64Array;
  scales: Float64Array;
}

/** Each feature's centre, and its root mean square about that. `centreOf` may reorder its row. */
export function measureScaling(values: Matrix, centreOf: (row: Float64Array) => number): Scaling {
  const { rows, columns } = values;
  const [centres, scales] = [new Float64Array(rows), new Float64Array(rows)];
  const cells = new Float64Array(columns);
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < columns; at++) cells[at] = values.values[row * columns + at];
    const centre = centreOf(cells);
    let squares = 0;
    for (let at = 0; at < columns; at++) squares += (cells[at] - centre) * (cells[at] - centre);
    centres[row] = centre;
    scales[row] = Math.sqrt(squares / columns);
  }
  return { centres, scales };
}

export function standardise(values: Matrix, { centres, scales }: Scaling, result?: Matrix): Matrix {
  return rescaleRows(values, centres, scales, result);
}
