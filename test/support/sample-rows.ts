import { labelledMatrix } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import { fromRows, transpose } from '@core/numeric/matrix';

/** Fits a method to samples given as rows. */
export async function fitRows(method, rows, options = {}) {
  const { data } = labelledMatrix(
    transpose(fromRows(rows)),
    rows.map(() => 1),
  );
  return (await fitMethod(method, data, options)).fit;
}
