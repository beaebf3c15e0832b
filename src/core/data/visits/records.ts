import { capitalised } from '../text';
import { matrixOf, transpose, type Matrix } from '../../numeric/matrix';
import { indices } from '../../numeric/vector';
import { selectFeatures, type Dataset, type FeatureMatrix } from '../dataset';
import { InputError } from '../errors';
import { findColumn, numbersOf, selectCells, type Table } from '../table';
import { DAYS_IN } from '../time-units';
import { timesIn } from './labels';
import type { VisitOptions } from './options';
import type { Visits } from './subjects';
import { groupByStem, measureName, readWideColumns, type WideColumns } from './wide';

/** Every visit that the table describes, usable or not, in the file's order. */
export interface Records extends Pick<
  Visits,
  'timeLabel' | 'measures' | 'usedColumns' | 'wideColumns' | 'labelUnit' | 'visitLabels'
> {
  rows: number[];
  times: Float64Array;
  values: Matrix;
}

export function joinBySubject(table: Table, subject: string, subjects: Table): Table {
  const rowById = new Map<string, number>();
  subjects.columns[0]?.cells.forEach((id, row) => {
    if (id === null) return;
    if (rowById.has(id)) {
      throw new InputError(
        'duplicate-id',
        `${subjects.name}, row ${subjects.lines[row]}: "${id}" is there twice. ` +
          'This table needs one row per subject.',
      );
    }
    rowById.set(id, row);
  });
  const rows = findColumn(table, subject).cells.map((id) => rowById.get(id ?? '') ?? -1);
  const added = subjects.columns
    .slice(1)
    .filter(({ name }) => !table.columns.some((column) => column.name === name))
    .map((column) => selectCells(column, rows));
  return { ...table, columns: [...table.columns, ...added] };
}

/** The table of visits (for a matrix, its sample sheet), with any table of subjects joined on. */
export function visitTable(data: Dataset, subject: string): Table {
  if (data.shape === 'table') {
    return data.clinical ? joinBySubject(data.table, subject, data.clinical) : data.table;
  }
  if (data.clinical) return data.clinical;
  throw new InputError(
    'needs-clinical',
    `${data.matrix.name} needs a sample sheet that gives the subject and the time of each sample.`,
  );
}

function readTimes(table: Table, subject: string, time: string, options: VisitOptions) {
  const { times, labelled } = timesIn(table, time, options);
  const axis = labelled?.axis ?? time;
  const fromLabels = { labelUnit: labelled?.unit, visitLabels: labelled?.labels };
  const isDate = findColumn(table, time).type === 'date';
  if (!isDate && !options.sinceFirstVisit) return { ...fromLabels, times, timeLabel: axis };
  const { cells: ids } = findColumn(table, subject);
  const earliest = new Map<string | null, number>();
  ids.forEach((id, row) => {
    if (times[row] < (earliest.get(id) ?? Infinity)) earliest.set(id, times[row]);
  });
  const { dateUnit } = options;
  const divisor = isDate ? DAYS_IN[dateUnit] : 1;
  return {
    ...fromLabels,
    times: times.map((value, row) => (value - (earliest.get(ids[row]) ?? NaN)) / divisor),
    timeLabel: `${isDate ? capitalised(dateUnit) : axis} since first visit`,
  };
}

/** New subjects may not have reached the later visits, whose columns their table then lacks. */
function columnsSoFar(table: Table, { value, labelUnit }: VisitOptions): WideColumns {
  const wide = readWideColumns(table, value, 1, labelUnit);
  const { columns } = wide;
  const reached = columns.filter(({ column }) => table.columns.some(({ name }) => name === column));
  const hasEveryMeasure = groupByStem(reached).length === groupByStem(columns).length;
  return hasEveryMeasure ? { ...wide, columns: reached } : wide;
}

function wideRecords(
  table: Table,
  subject: string,
  { columns, unit, timeLabel }: WideColumns,
): Records {
  const series = groupByStem(columns);
  const times = [...new Set(columns.map(({ time }) => time))].sort((a, b) => a - b);
  const cells = series.map((members) =>
    times.map((time) => {
      const [first, second] = members.filter((member) => member.time === time);
      if (!second) return first ? numbersOf(table, first.column) : null;
      throw new InputError(
        'same-time-twice',
        `${table.name}: "${first.column}" and "${second.column}" both stand for time ${time}. ` +
          'Leave one out, or rename it.',
      );
    }),
  );
  const rows = indices(table.lines.length * times.length).map((at) =>
    Math.floor(at / times.length),
  );
  return {
    rows,
    times: Float64Array.from(rows, (_, at) => times[at % times.length]),
    values: matrixOf(rows.length, series.length, (at, measure) => {
      return cells[measure][at % times.length]?.[rows[at]] ?? NaN;
    }),
    timeLabel,
    labelUnit: unit,
    measures: series.map(([{ stem }]) => measureName(stem)),
    usedColumns: [subject, ...columns.map(({ column }) => column)],
    wideColumns: columns.map(({ column, time }) => ({ column, time })),
  };
}

/** The features named as the measurement, or all of them when none is. */
function chosenFeatures(matrix: FeatureMatrix, names: string[]): FeatureMatrix {
  if (names.length === 0) return matrix;
  const rows = names.map((name) => {
    const row = matrix.featureIds.indexOf(name);
    if (row >= 0) return row;
    throw new InputError(
      'no-such-feature',
      `${matrix.name} has no feature "${name}". Name one of its features as the measurement, or none to use them all.`,
      { option: 'value' },
    );
  });
  return selectFeatures(matrix, rows);
}

export function readRecords(
  data: Dataset,
  table: Table,
  subject: string,
  options: VisitOptions,
  isPrediction: boolean,
): Records {
  const { time, value } = options;
  const ask = (option: string, what: string) =>
    new InputError(`no-${option}`, `Choose the column of ${table.name} that holds ${what}.`, {
      option,
    });
  if (data.shape === 'table' && value.length === 0) throw ask('value', 'the measurement');
  if (time === null) {
    if (data.shape === 'matrix') throw ask('time', 'the time of each sample');
    const wide = isPrediction
      ? columnsSoFar(table, options)
      : readWideColumns(table, value, 2, options.labelUnit);
    return wideRecords(table, subject, wide);
  }
  const usedColumns = [subject, time, ...(data.shape === 'table' ? value : [])];
  const twice = usedColumns.find((name, at) => usedColumns.indexOf(name) < at);
  if (twice !== undefined) {
    throw new InputError(
      'column-used-twice',
      `"${twice}" is chosen twice. The subject, the time and the measurement need a column each.`,
    );
  }
  const rows = indices(table.lines.length);
  const shared = {
    rows,
    ...readTimes(table, subject, time, options),
    usedColumns,
    wideColumns: [],
  };
  if (data.shape === 'matrix') {
    const { featureIds, values } = chosenFeatures(data.matrix, value);
    return { ...shared, measures: featureIds, values: transpose(values) };
  }
  const columns = value.map((name) => numbersOf(table, name));
  const values = matrixOf(rows.length, value.length, (row, measure) => columns[measure][row]);
  return { ...shared, measures: value, values };
}
