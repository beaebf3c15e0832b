import { InputError } from './errors';
import { option } from './options';
import { readData, readPlatform } from './read';
import type { Loaded, LoadRequest } from './read/types';
import { textColumn } from './table';

export const matchingOptions = {
  idColumn: option.column({
    label: 'Column with the sample ids',
    help: 'The column of the clinical table that names the samples.',
    level: 'basic',
  }),
  matchIds: option.choice({
    label: 'Match ids',
    help: 'How ids may differ between the two files and still mean the same sample.',
    choices: { exact: 'Exactly' },
    default: 'exact',
    level: 'basic',
  }),
};

export function loadDataset(request: LoadRequest): Loaded {
  const sheet =
    request.clinical &&
    readData(request.clinical.source, { as: 'table', choices: request.clinical.choices });
  const table = sheet?.shape === 'table' ? sheet.table : null;
  const reading = readData(request.data.source, {
    as: request.shape,
    choices: request.data.choices,
  });
  const { warnings } = reading;
  if (reading.shape === 'table')
    return {
      data: { shape: 'table', table: reading.table, clinical: table },
      match: null,
      warnings,
    };
  const { matrix } = reading;
  if (request.platform) {
    const symbols = readPlatform(request.platform.source, request.platform.choices);
    matrix.symbols = matrix.featureIds.map((id) => symbols.get(id) ?? '');
  }
  if (!table) return { data: { shape: 'matrix', matrix, clinical: null }, match: null, warnings };
  const [ids, ...others] = table.columns;
  const rows = matrix.sampleIds.map((id) => ids.cells.indexOf(id));
  if (rows.every((row) => row < 0))
    throw new InputError('no-match', `No sample of ${matrix.name} is in ${table.name}.`);
  const columns = others.map((column) => ({
    ...column,
    cells: rows.map((row) => column.cells[row] ?? null),
    numbers: Float64Array.from(rows, (row) => column.numbers[row] ?? NaN),
  }));
  const clinical = {
    name: table.name,
    columns: [textColumn(ids.name, matrix.sampleIds), ...columns],
    lines: rows.map((row) => table.lines[row] ?? 0),
  };
  const onlyInData = matrix.sampleIds.filter((_, at) => rows[at] < 0);
  const onlyInClinical = ids.cells.filter(
    (id, row): id is string => id !== null && !rows.includes(row),
  );
  const match = {
    idColumn: ids.name,
    matched: rows.length - onlyInData.length,
    onlyInData,
    onlyInClinical,
    suggestions: [],
  };
  return { data: { shape: 'matrix', matrix, clinical }, match, warnings };
}
