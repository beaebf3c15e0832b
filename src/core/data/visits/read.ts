import { matrixOf, rowOf, selectRows, type Matrix } from '../../numeric/matrix';
import { mean, present } from '../../numeric/vector';
import { codeCovariates, encodeCovariates, type CovariateCoding } from '../covariates';
import type { Dataset } from '../dataset';
import { InputError } from '../errors';
import { findColumn, selectTableRows, type Column, type Table } from '../table';
import { compareIds, counted, formatNumber, listed } from '../text';
import { baselineWarnings } from './baseline';
import type { VisitOptions } from './options';
import { readRecords, visitTable, type Records } from './records';
import { askAboutRepeats, mixedMeasureWarnings } from './repeats';
import type { ExcludedRow, Visits } from './subjects';
import { unusedVisitColumns } from './wide';

/** What a method needs beyond the subject, the time and one measurement. */
export interface VisitRequest {
  covariates?: readonly string[];
  categorical?: readonly string[];
  /** A fitted model's codings, in place of `covariates`, when predicting. */
  codings?: readonly CovariateCoding[];
  /** Allows several measures: a visit then needs `all` of them, or `any` one. */
  severalMeasures?: 'all' | 'any';
}

interface Reading {
  table: Table;
  ids: (string | null)[];
  records: Records;
  excluded: ExcludedRow[];
  warnings: string[];
}

/** Fills the gaps of a column, such as sex, that never changes within any subject. */
function spreadWithinSubjects(column: Column, { ids, warnings }: Reading): Column {
  const { cells, numbers } = column;
  const rowById = new Map<string | null, number>();
  for (const [row, cell] of cells.entries()) {
    if (cell === null || ids[row] === null) continue;
    if (cell !== cells[rowById.get(ids[row]) ?? row]) return column;
    rowById.set(ids[row], row);
  }
  const sources = ids.map((id, row) => rowById.get(id) ?? row);
  const filled = sources.filter((source, row) => cells[source] !== cells[row]).length;
  if (filled === 0) return column;
  warnings.push(
    `"${column.name}" never changes within a subject, so ${counted(filled, 'empty cell')} took ` +
      'the value from the subject’s other rows.',
  );
  return {
    ...column,
    cells: sources.map((source) => cells[source]),
    numbers: Float64Array.from(sources, (source) => numbers[source]),
  };
}

function exclude({ table, ids, records, excluded }: Reading, record: number, reason: string): void {
  const row = records.rows[record];
  excluded.push({ line: table.lines[row], subject: ids[row], reason });
}

function reasonToExclude(
  reading: Reading,
  record: number,
  covariates: Column[],
  needsAll: boolean,
) {
  const { rows, times, values, measures, wideColumns } = reading.records;
  if (reading.ids[rows[record]] === null) return 'no subject';
  if (!Number.isFinite(times[record])) return 'no time';
  const cells = rowOf(values, record);
  const gap = cells.findIndex((value) => !Number.isFinite(value));
  if (gap >= 0 && (needsAll || !cells.some(Number.isFinite))) {
    const when = wideColumns.length > 0 ? ` at time ${times[record]}` : '';
    return `no value of ${needsAll ? `"${measures[gap]}"` : 'any measurement'}${when}`;
  }
  const lacking = covariates.find((column) => column.cells[rows[record]] === null);
  return lacking ? `no value of "${lacking.name}"` : null;
}

/** One subject's records in order of time, with those at one time together. */
function byTime({ times }: Records, own: number[]): number[][] {
  const visits: number[][] = [];
  for (const record of own.toSorted((a, b) => times[a] - times[b] || a - b)) {
    const latest = visits.at(-1);
    if (latest && times[latest[0]] === times[record]) latest.push(record);
    else visits.push([record]);
  }
  return visits;
}

/** The visits that the records at one time make; each is the list of records to average. */
function resolveRepeats(reading: Reading, repeats: number[], rule: VisitOptions['repeatedVisits']) {
  if (repeats.length === 1 || rule === 'mean') return [repeats];
  const { values, columns } = reading.records.values;
  if (rule === 'keep') {
    const inOrder = repeats.toSorted((a, b) => values[a * columns] - values[b * columns] || a - b);
    return inOrder.map((record) => [record]);
  }
  const kept = repeats[rule === 'first' ? 0 : repeats.length - 1];
  for (const record of repeats) if (record !== kept) exclude(reading, record, 'a repeated visit');
  return [[kept]];
}

function averageRows(matrix: Matrix, groups: number[][]): Matrix {
  const { columns, values } = matrix;
  if (groups.every((group) => group.length === 1)) return selectRows(matrix, groups.flat());
  return matrixOf(groups.length, columns, (at, column) =>
    mean(present(groups[at].map((row) => values[row * columns + column])).sort()),
  );
}

function describeTimes({ wideColumns, visitLabels, labelUnit }: Records): string[] {
  const named = visitLabels ?? wideColumns.map(({ column, time }) => [column, time] as const);
  if (named.length === 0) return [];
  const times = named.map(([name, time]) => `${name} = ${formatNumber(time, 6)}`);
  const source = `${visitLabels ? 'visit labels' : 'column names'}${labelUnit ? `, in ${labelUnit}` : ''}`;
  return [`Times were read from the ${source}: ${listed(times, 12)}.`];
}

function describeUnused({ table, records }: Reading, covariates: readonly string[]): string[] {
  const { wideColumns, measures, usedColumns } = records;
  if (wideColumns.length === 0) return [];
  const unused = unusedVisitColumns(table, measures, [...usedColumns, ...covariates]);
  if (unused.length === 0) return [];
  return [
    `Not used as visits, though named like them: ${listed(
      unused.map((name) => `"${name}"`),
      12,
    )}. ` + 'A visit’s column must be among the measurements, and have its time in its name.',
  ];
}

function describeReading({ records, excluded, ids }: Reading, bySubject: number[][][]): string[] {
  const { wideColumns } = records;
  const reasons = [...new Set(excluded.map(({ reason }) => reason.replace(/ at time \S+$/, '')))];
  const lost = new Set(ids.filter((id) => id !== null)).size - bySubject.length;
  const averaged = bySubject.flat().filter((visit) => visit.length > 1).length;
  return [
    ...describeTimes(records),
    excluded.length > 0 &&
      `Left out ${counted(excluded.length, wideColumns.length > 0 ? 'visit' : 'row')} with ${listed(reasons)}.`,
    lost > 0 && `Left out ${counted(lost, 'subject')} with no usable visit.`,
    averaged > 0 && `Averaged the repeated rows of ${counted(averaged, 'visit')}.`,
  ].filter((warning) => warning !== false);
}

function describeGaps({ values }: Matrix): string[] {
  const gaps = values.length - present(values).length;
  if (gaps === 0) return [];
  return [
    `The visits that were read have ${counted(gaps, 'missing value')} among their measurements.`,
  ];
}

/** Reads a long table, a wide table, or a matrix whose sample sheet gives subjects and times. */
export function readVisits(
  data: Dataset,
  options: VisitOptions,
  request: VisitRequest = {},
): Visits {
  const { subject } = options;
  if (subject === null) {
    const message = 'Choose the column that says which subject each row belongs to.';
    throw new InputError('no-subject', message, { option: 'subject' });
  }
  const table = visitTable(data, subject);
  const { cells: ids } = findColumn(table, subject);
  const records = readRecords(data, table, subject, options, request.codings !== undefined);
  const { measures, timeLabel, usedColumns, wideColumns, visitLabels, labelUnit } = records;
  if (measures.length > 1 && !request.severalMeasures) {
    throw new InputError(
      'one-measure',
      `This method follows one measurement over time, but there are ${measures.length}: ` +
        `${listed(measures)}. Choose one.`,
      { option: 'value' },
    );
  }
  const reading: Reading = { table, ids, records, excluded: [], warnings: [] };
  const names = request.codings?.map(({ column }) => column) ?? request.covariates ?? [];
  const columns = names.map((name) => spreadWithinSubjects(findColumn(table, name), reading));

  const recordsById = new Map<string, number[]>();
  records.rows.forEach((row, record) => {
    const needsAll = request.severalMeasures !== 'any' || measures.length === 1;
    const reason = reasonToExclude(reading, record, columns, needsAll);
    if (reason) return exclude(reading, record, reason);
    const id = ids[row] as string;
    if (!recordsById.get(id)?.push(record)) recordsById.set(id, [record]);
  });
  const subjects = [...recordsById].sort(([first], [second]) => compareIds(first, second));
  const courses = subjects.map(([, own]) => byTime(records, own));
  const repeats = courses.flat().filter((own) => own.length > 1);
  const rule = options.repeatedVisits;
  if (repeats.length > 0 && rule === null) throw askAboutRepeats(table, records, repeats, ids);
  const bySubject = courses.map((own) => own.flatMap((one) => resolveRepeats(reading, one, rule)));
  // A column that the model adjusts for may tell rows apart.
  const unmodelled = {
    ...table,
    columns: table.columns.filter(({ name }) => !names.includes(name)),
  };
  const everyRecord = subjects.map(([, own]) => own);
  reading.warnings.push(...mixedMeasureWarnings(unmodelled, records, repeats, everyRecord));
  const visits = bySubject.flat();
  if (visits.length === 0) {
    const why = reading.excluded[0] ? ` The first row has ${reading.excluded[0].reason}.` : '';
    throw new InputError(
      'no-visits',
      `${table.name} has no usable visit.${why} Check the columns chosen.`,
    );
  }

  // Only the rows in use are coded, so that no category is left without a visit.
  const used = selectTableRows(
    { ...table, columns },
    visits.flat().map((record) => records.rows[record]),
  );
  const codings = [...(request.codings ?? codeCovariates(used, names, request.categorical))];
  let position = 0;
  const positions = visits.map((visit) => visit.map(() => position++));
  const offsets = new Int32Array(subjects.length + 1);
  bySubject.forEach((own, at) => (offsets[at + 1] = offsets[at] + own.length));
  const read = {
    source: table.name,
    ids: subjects.map(([id]) => id),
    offsets,
    times: Float64Array.from(visits, ([record]) => records.times[record]),
    values: averageRows(records.values, visits),
    codings,
    covariates: averageRows(encodeCovariates(used, codings), positions),
    rows: Int32Array.from(visits, ([record]) => records.rows[record]),
    timeLabel,
    measures,
    usedColumns,
    wideColumns,
    visitLabels,
    labelUnit,
    excluded: reading.excluded.sort((first, second) => first.line - second.line),
    warnings: [...describeReading(reading, bySubject), ...reading.warnings],
  };
  read.warnings.push(...describeGaps(read.values));
  // A fitted model's covariates were looked at when it was fitted.
  if (!request.codings)
    read.warnings.push(...baselineWarnings(read), ...describeUnused(reading, names));
  else if (visitLabels && labelUnit && !options.labelUnit)
    read.warnings.push(
      `The model was not fitted on such labels: check that it too counts time in ${labelUnit}.`,
    );
  return read;
}
