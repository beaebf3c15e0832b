import { selectFeatures, selectSamples } from '@core/data/dataset';
import { numberColumn, selectTableRows } from '@core/data/table';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

const firstRecords = (count) => (data) =>
  data.shape === 'matrix'
    ? selectSamples(data, indices(count))
    : { ...data, table: selectTableRows(data.table, indices(count)) };

/** Changes every measurement: a matrix's cells, or a table's numeric columns. */
const mapValues = (change) => (data) => {
  const random = new Random(1, 'damage');
  const changed = (values) => values.map((value, at) => change(value, at, random));
  if (data.shape === 'matrix') {
    data.matrix.values.values = changed(data.matrix.values.values);
  } else {
    data.table.columns = data.table.columns.map((column) =>
      column.type === 'number' ? numberColumn(column.name, changed(column.numbers)) : column,
    );
  }
  return data;
};

function oneConstantFeature(data) {
  if (data.shape === 'matrix') data.matrix.values.values.fill(1, 0, data.matrix.values.columns);
  else {
    const { columns, lines } = data.table;
    const last = columns.findLastIndex((column) => column.type === 'number');
    if (last >= 0)
      columns[last] = numberColumn(
        columns[last].name,
        lines.map(() => 1),
      );
  }
  return data;
}

export const DAMAGE = {
  'no data': firstRecords(0),
  'one record': firstRecords(1),
  'three records': firstRecords(3),
  'twelve records': firstRecords(12),
  'one feature': (data) =>
    data.shape === 'matrix'
      ? { ...data, matrix: selectFeatures(data.matrix, [0]) }
      : firstRecords(2)(data),
  'constant data': mapValues(() => 1),
  'one constant feature': oneConstantFeature,
  'scattered gaps': mapValues((value, _, random) => (random.uniform() < 0.05 ? NaN : value)),
};
