import { rowOf } from '../numeric/matrix';
import type { FeatureMatrix } from './dataset';
import type { Reading } from './read/types';
import type { Table } from './table';

type Row = (string | number | null | undefined)[];

/** Data are written to be read again as they were; results, to be opened in a spreadsheet. */
type Purpose = 'data' | 'spreadsheet';
type Separator = ',' | '\t';

const STARTS_A_FORMULA = /^(\s*[=+\-@]|[\t\r])/;
const PLAIN_NUMBER = /^-(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function field(cell: Row[number], separator: Separator, purpose: Purpose): string {
  const isData = purpose === 'data';
  if (cell === null || cell === undefined || Number.isNaN(cell)) return isData ? 'NA' : '';
  if (typeof cell !== 'string') {
    return isData ? String(cell) : String(cell).replace('Infinity', 'Inf');
  }
  const wouldRun = !isData && STARTS_A_FORMULA.test(cell) && !PLAIN_NUMBER.test(cell);
  const text = wouldRun ? `'${cell}` : cell;
  // Spreadsheets in much of Europe split at semicolons.
  const wouldSplit = text.includes(separator) || (!isData && text.includes(';'));
  return wouldSplit || /["\n\r\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Numbers keep their full precision. For a spreadsheet, a formula gets a leading apostrophe. */
function delimitedLine(row: Row, separator: Separator, purpose: Purpose): string {
  return row.map((cell) => field(cell, separator, purpose)).join(separator);
}

export function toDelimited(
  rows: Iterable<Row>,
  separator: Separator,
  purpose: Purpose = 'spreadsheet',
): string {
  return Array.from(rows, (row) => `${delimitedLine(row, separator, purpose)}\n`).join('');
}

export function* tableRows({ columns, lines }: Table): Iterable<Row> {
  yield columns.map((column) => column.name);
  for (let row = 0; row < lines.length; row++) yield columns.map((column) => column.cells[row]);
}

/** `corner` heads the column of feature ids. */
export function* matrixRows(matrix: FeatureMatrix, corner: string): Iterable<Row> {
  yield [corner, ...matrix.sampleIds];
  for (const [row, id] of matrix.featureIds.entries()) yield [id, ...rowOf(matrix.values, row)];
}

/** The lines (without line ends) of a clean TSV file. Every dialect of a table gives the same ones. */
export function* readingAsTsv(reading: Reading): Iterable<string> {
  const rows =
    reading.shape === 'table' ? tableRows(reading.table) : matrixRows(reading.matrix, 'id');
  for (const row of rows) yield delimitedLine(row, '\t', 'data');
}
