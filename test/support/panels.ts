import { findColumn, tableOf, textColumn } from '@core/data/table';
import { fromRows } from '@core/numeric/matrix';

/** The same visits as an expression matrix, with a sample sheet that gives subject and time. */
export function asMatrixWithSheet({ data: { table }, options }) {
  const sampleIds = table.lines.map((line) => `S${line}`);
  const values = fromRows(options.value.map((name) => findColumn(table, name).numbers));
  const sheet = [options.subject, options.time].map((name) => findColumn(table, name));
  return {
    data: {
      shape: 'matrix',
      matrix: { name: 'expression.tsv', featureIds: options.value, sampleIds, values },
      clinical: tableOf('samples.csv', [textColumn('sample', sampleIds), ...sheet]),
    },
    options: { ...options, value: [] },
  };
}
