// Ordered events of patients, from a table with one row per event.
import { asTableData, type Dataset } from './dataset';
import { InputError } from './errors';
import { option, type ValuesOf } from './options';
import { findColumn, levelsOf, numbersOf, selectTableRows, type Table } from './table';
import { compareIds, counted } from './text';
import { suggestVisitOptions, visitOptions } from './visits/options';

export const sequenceOptions = {
  subject: visitOptions.subject,
  time: option.column({
    label: 'Time',
    help: 'The time or date that puts each patient’s rows in order. Leave it empty to take them in the order of the file.',
    accepts: ['number', 'date'],
    level: 'data',
  }),
};

export type SequenceOptions = ValuesOf<typeof sequenceOptions>;

export interface Sequences {
  /** The usable rows, by subject and then by time. */
  table: Table;
  ids: string[];
  /** Subject s has the rows from `offsets[s]` up to `offsets[s + 1]`. */
  offsets: number[];
  warnings: string[];
}

const ONLY_SEQUENCE = 'all';

/** Without a subject column, the whole file is one sequence. */
export function readSequences(data: Dataset, { subject, time }: SequenceOptions): Sequences {
  const { table } = asTableData(data);
  const subjects =
    subject === null ? table.lines.map(() => ONLY_SEQUENCE) : findColumn(table, subject).cells;
  const times = time === null ? table.lines : numbersOf(table, time);
  const rowsById = new Map<string, number[]>();
  const leftOut: number[] = [];
  subjects.forEach((id, row) => {
    if (id === null || !Number.isFinite(times[row])) leftOut.push(table.lines[row]);
    else if (rowsById.has(id)) rowsById.get(id)?.push(row);
    else rowsById.set(id, [row]);
  });
  if (rowsById.size === 0) {
    const message = `${table.name} has no row with both a subject and a time. Check the columns chosen.`;
    throw new InputError('no-usable-rows', message, { option: 'subject' });
  }
  const ids = [...rowsById.keys()].sort(compareIds);
  const courses = ids.map((id) => (rowsById.get(id) ?? []).sort((a, b) => times[a] - times[b]));
  const offsets = [0];
  let ties = 0;
  for (const rows of courses) {
    offsets.push(offsets[offsets.length - 1] + rows.length);
    ties += rows.filter((row, at) => at > 0 && times[row] === times[rows[at - 1]]).length;
  }
  const warnings: string[] = [];
  if (subject === null) {
    warnings.push(
      'No subject column was chosen, so the whole file is one sequence. If it holds several patients, choose that column.',
    );
  }
  if (leftOut.length > 0) {
    warnings.push(
      `Left out ${counted(leftOut.length, 'row')} without a subject or a time (the first is row ${leftOut[0]}). ` +
        'The rows on either side count as successive.',
    );
  }
  if (ties > 0) {
    warnings.push(
      `The time repeats that of the subject’s previous row in ${counted(ties, 'row')}. ` +
        'These were taken in the order of the file, which may not be the order of events.',
    );
  }
  return { table: selectTableRows(table, courses.flat()), ids, offsets, warnings };
}

/** Calls `visit` for each row that follows another of the same subject. */
export function forEachStep(offsets: readonly number[], visit: (later: number) => void): void {
  for (let subject = 1; subject < offsets.length; subject++) {
    for (let row = offsets[subject - 1] + 1; row < offsets[subject]; row++) visit(row);
  }
}

const EVENT_NAME = /code|diagnos|icd|event|state|status|symptom|drug/i;

/** The subject and time as for visits; the value is a column of codes, or else a measurement. */
export function suggestSequenceOptions(
  data: Dataset,
): Partial<SequenceOptions & { value: string[] }> {
  if (data.shape !== 'table') return {};
  const { subject, time, value } = suggestVisitOptions(data, false);
  const others = data.table.columns.filter(
    (column) => column.name !== subject && column.name !== time && levelsOf(column).length > 1,
  );
  const chosen =
    others.find(({ name }) => EVENT_NAME.test(name))?.name ?? value?.[0] ?? others.at(-1)?.name;
  return { ...(subject && { subject }), ...(time && { time }), ...(chosen && { value: [chosen] }) };
}
