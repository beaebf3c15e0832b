import { matrixOf, type Matrix } from '../numeric/matrix';
import { InputError } from './errors';
import { findColumn, levelsOf, numbersOf, type Table } from './table';
import { listed } from './text';

/** How a column enters a model: as it is, or as indicators against its first level. */
export interface CovariateCoding {
  column: string;
  levels: string[] | null;
}

const MAX_LEVELS = 30;

/** Columns of words are categories; so are numeric ones named in `categorical`. */
export function codeCovariates(
  table: Table,
  names: readonly string[],
  categorical: readonly string[] = [],
): CovariateCoding[] {
  return names.map((name) => {
    const column = findColumn(table, name);
    const filled = column.cells.filter((cell) => cell !== null).length;
    const numeric = column.numbers.filter((value) => !Number.isNaN(value)).length;
    // A column of mostly numbers is a measurement with a typing error, which encoding then names.
    if (numeric > filled / 2 && !categorical.includes(name)) return { column: name, levels: null };
    const levels = levelsOf(column).map((level) => level.value);
    if (levels.length <= MAX_LEVELS) return { column: name, levels };
    throw new InputError(
      'too-many-levels',
      `${table.name}, column "${name}" has ${levels.length} categories; a covariate can have at ` +
        `most ${MAX_LEVELS}. Merge rare categories, or leave the column out.`,
    );
  });
}

/** One name per encoded column, such as "sex: m vs f". */
export function covariateNames(codings: readonly CovariateCoding[]): string[] {
  return codings.flatMap(({ column, levels }) =>
    levels ? levels.slice(1).map((level) => `${column}: ${level} vs ${levels[0]}`) : [column],
  );
}

function indicators(table: Table, name: string, levels: string[]): Float64Array[] {
  const { cells } = findColumn(table, name);
  const unseen = cells.findIndex((cell) => cell !== null && !levels.includes(cell));
  if (unseen >= 0) {
    throw new InputError(
      'unknown-level',
      `${table.name}, row ${table.lines[unseen]}, column "${name}": the model has never seen ` +
        `"${cells[unseen]}". Recode it as one of ${listed(levels, MAX_LEVELS)}.`,
    );
  }
  return levels
    .slice(1)
    .map((level) => Float64Array.from(cells, (cell) => (cell === null ? NaN : +(cell === level))));
}

/** Table rows × encoded columns, without an intercept; NaN marks a gap. */
export function encodeCovariates(table: Table, codings: readonly CovariateCoding[]): Matrix {
  const encoded = codings.flatMap(({ column, levels }) =>
    levels ? indicators(table, column, levels) : [numbersOf(table, column)],
  );
  return matrixOf(table.lines.length, encoded.length, (row, column) => encoded[column][row]);
}
