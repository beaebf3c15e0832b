import { quote } from './read/context';
import { selectCells, type Column, type Table } from './table';

/** The rows that describe one sample or subject, in the file's order. */
export interface RowsOfOne {
  /** For messages, such as: the sample "S1". */
  who: string;
  rows: number[];
}

function mergeColumn(table: Table, column: Column, groups: readonly RowsOfOne[]): Column {
  const { cells } = column;
  const conflicts: (string | null)[] = [];
  const sources = groups.map(({ who, rows }) => {
    const [first = -1, ...others] = rows.filter((row) => cells[row] !== null);
    const other = others.find((row) => cells[row] !== cells[first]);
    const conflict =
      other === undefined
        ? rows.map((row) => column.conflicts?.[row]).find(Boolean)
        : `${table.name}, column ${quote(column.name)}: ${who} has ${quote(cells[first] ?? '')} and ` +
          `${quote(cells[other] ?? '')}, in rows ${table.lines[first]} and ${table.lines[other]}. ` +
          'One value is needed: correct the rows so that they agree, or choose another column.';
    conflicts.push(conflict ?? null);
    return conflict ? -1 : first;
  });
  return { ...selectCells(column, sources), ...(conflicts.some(Boolean) && { conflicts }) };
}

/**
 * One row for each group, in which a gap agrees with any value. Where a group's rows disagree, the
 * cell is a gap, and `findColumn` refuses the column: only a conflict in a column that is used stops.
 */
export function mergeRows(table: Table, groups: readonly RowsOfOne[]): Table {
  const firstRows = groups.map(({ rows }) => rows[0] ?? -1);
  const repeats = groups.some(({ rows }) => rows.length > 1);
  return {
    name: table.name,
    columns: table.columns.map((column) =>
      repeats ? mergeColumn(table, column, groups) : selectCells(column, firstRows),
    ),
    lines: firstRows.map((row) => table.lines[row] ?? 0),
  };
}

export const hasConflict = ({ conflicts }: Column): boolean => conflicts?.some(Boolean) ?? false;

/** The rows of each distinct key, in the file's order. */
export function rowsByKey(keys: readonly (string | null)[]): Map<string, number[]> {
  const rows = new Map<string, number[]>();
  keys.forEach((key, row) => {
    if (key !== null && !rows.get(key)?.push(row)) rows.set(key, [row]);
  });
  return rows;
}
