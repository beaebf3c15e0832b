// Pieces from which simulations build their data.
import { numberColumn, tableOf, textColumn, type Table } from '../data/table';
import { indices } from '../numeric/vector';
import type { Simulation } from './method';

type Row = Record<string, string | number>;

/** P1, P2, … for the prefix P. */
export function numberedIds(prefix: string, count: number): string[] {
  return indices(count).map((at) => `${prefix}${at + 1}`);
}

/** The first row gives the columns' order and types. */
export function tableOfRows(name: string, rows: Row[]): Table {
  const columns = Object.entries(rows[0]).map(([title, first]) => {
    const cells = rows.map((row) => row[title]);
    return typeof first === 'string'
      ? textColumn(title, cells.map(String))
      : numberColumn(title, cells.map(Number));
  });
  return tableOf(name, columns);
}

export function tableData(name: string, rows: Row[]): Simulation['data'] {
  return { shape: 'table', table: tableOfRows(name, rows), clinical: null };
}

/** Cells for a row: each name with the value at its position. */
export function namedCells(names: string[], values: ArrayLike<number>): Record<string, number> {
  return Object.fromEntries(names.map((name, at) => [name, values[at]]));
}
