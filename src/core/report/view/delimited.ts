import type { Cell, ResultTable } from '../../analysis/sections';
import { isMissing } from './cells';

const STARTS_A_FORMULA = /^(\s*[=+\-@]|[\t\r])/;
const PLAIN_NUMBER = /^-(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Rows for a spreadsheet. Text that it would run as a formula gets a leading apostrophe. */
export function toDelimited(rows: Cell[][], separator: ',' | '\t'): string {
  return rows
    .map((row) => `${row.map((cell) => field(cell, separator)).join(separator)}\n`)
    .join('');
}

function field(cell: Cell, separator: string): string {
  if (isMissing(cell)) return '';
  if (typeof cell !== 'string') return String(cell).replace('Infinity', 'Inf');
  const text = STARTS_A_FORMULA.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
  // Spreadsheets in much of Europe split at semicolons.
  const needsQuotes = text.includes(separator) || /["\n\r\t;]/.test(text);
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}

export function withHeader(table: Pick<ResultTable, 'columns' | 'rows'>): Cell[][] {
  return [table.columns.map((column) => column.title), ...table.rows];
}
