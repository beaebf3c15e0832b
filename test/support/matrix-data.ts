import { tableOf, textColumn } from '@core/data/table';
import { fromRows } from '@core/numeric/matrix';

/** A data set from rows of numbers (null is a gap), with features g1… and samples s1…. */
export function matrixData(rows, clinicalColumns = []) {
  const sampleIds = rows[0].map((_, at) => `s${at + 1}`);
  const matrix = {
    name: 'data.tsv',
    featureIds: rows.map((_, at) => `g${at + 1}`),
    sampleIds,
    values: fromRows(rows.map((row) => row.map((value) => value ?? NaN))),
  };
  const columns = [textColumn('sample', sampleIds), ...clinicalColumns];
  return {
    shape: 'matrix',
    matrix,
    clinical: columns.length > 1 ? tableOf('clinical.csv', columns) : null,
  };
}
