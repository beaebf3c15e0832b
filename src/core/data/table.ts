import { InputError } from './errors';
import { ABSURD_ADVICE, describeFarOut, farOutValues } from './far-out';
import { compareIds, listed } from './text';

export type ColumnType = 'number' | 'date' | 'text';

export interface Column {
  name: string;
  /** The longer description that a statistics program keeps beside the name. */
  label?: string;
  type: ColumnType;
  /** Each cell as text, null for a gap. Ids keep their spelling (007); dates are YYYY-MM-DD. */
  cells: (string | null)[];
  /** NaN for a gap or a word. Dates count days since 1970-01-01. */
  numbers: Float64Array;
  /** Groups from an earlier analysis, which may have been made from these very data. */
  isSavedGroups?: boolean;
  /** Per row, where it was merged from rows that disagree here: the message that says so. */
  conflicts?: (string | null)[];
}

export interface Table {
  /** The file's name, for messages. */
  name: string;
  columns: Column[];
  /** The line of the file that each row came from, counted from 1. Its length is the row count. */
  lines: number[];
}

export function numberColumn(name: string, values: ArrayLike<number>): Column {
  const numbers = new Float64Array(values);
  const cells = Array.from(numbers, (value) => (Number.isNaN(value) ? null : String(value)));
  return { name, type: 'number', cells, numbers };
}

export function textColumn(name: string, cells: (string | null)[]): Column {
  return { name, type: 'text', cells, numbers: new Float64Array(cells.length).fill(NaN) };
}

/** A table made in memory, numbered as if saved under one header line. */
export function tableOf(name: string, columns: Column[]): Table {
  return { name, columns, lines: (columns[0]?.cells ?? []).map((_, row) => row + 2) };
}

/** A row of -1 gives a gap. */
export function selectCells(column: Column, rows: readonly number[]): Column {
  const { cells, numbers, conflicts } = column;
  return {
    ...column,
    cells: rows.map((row) => cells[row] ?? null),
    numbers: Float64Array.from(rows, (row) => numbers[row] ?? NaN),
    ...(conflicts && { conflicts: rows.map((row) => conflicts[row] ?? null) }),
  };
}

export function selectTableRows(table: Table, rows: readonly number[]): Table {
  const columns = table.columns.map((column) => selectCells(column, rows));
  return { name: table.name, columns, lines: rows.map((row) => table.lines[row]) };
}

export function findColumn(table: Table, name: string): Column {
  const column = table.columns.find((candidate) => candidate.name === name);
  const conflict = column?.conflicts?.find(Boolean);
  if (conflict) throw new InputError('conflicting-rows', conflict);
  if (column) return column;
  const names = table.columns.map((candidate) => `"${candidate.name}"`);
  throw new InputError(
    'no-such-column',
    `${table.name} has no column "${name}". Its columns are ${listed(names, 30)}.`,
  );
}

/** Higher than for a matrix, because one column of viral loads can truly span a millionfold. */
const ABSURD_RATIO = 1e9;

function withoutAbsurdValues(table: Table, name: string, numbers: Float64Array): Float64Array {
  const far = farOutValues(numbers, ABSURD_RATIO);
  const row = far?.positions[0];
  if (!far || row === undefined || Math.abs(numbers[row]) < ABSURD_RATIO) return numbers;
  throw new InputError(
    'absurd-value',
    `${table.name}, row ${table.lines[row]}, column "${name}": ${describeFarOut(numbers, far)} ${ABSURD_ADVICE}`,
    { option: 'missingCodes' },
  );
}

/** A column's numbers, NaN for gaps. A word or an absurd value in it is an error that names its place. */
export function numbersOf(table: Table, name: string): Float64Array {
  const { cells, numbers } = findColumn(table, name);
  const row = cells.findIndex((cell, at) => cell !== null && Number.isNaN(numbers[at]));
  if (row < 0) return withoutAbsurdValues(table, name, numbers);
  throw new InputError(
    'not-a-number',
    `${table.name}, row ${table.lines[row]}, column "${name}": "${cells[row]}" is not a number. ` +
      'Correct it, leave the cell empty, or choose another column.',
  );
}

/** The distinct values of a column with their counts, in a fixed order. */
export function levelsOf(column: Column): { value: string; count: number }[] {
  const counts = new Map<string, number>();
  for (const cell of column.cells) if (cell !== null) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  const byValue = (first: string, second: string) =>
    (column.type === 'number' && Number(first) - Number(second)) || compareIds(first, second);
  return [...counts]
    .sort(([first], [second]) => byValue(first, second))
    .map(([value, count]) => ({ value, count }));
}
