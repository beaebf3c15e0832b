import { read, SSF, type CellObject, type WorkBook, type WorkSheet } from '@e965/xlsx';
import { InputError } from '../errors';
import { listed } from '../text';
import { cleanText, countFilled } from './cells';
import { quote, type Cell, type Context, type Grid, type Row } from './context';
import { dateText, SERIAL_OF_1970 } from './dates';

const DAYS_FROM_1900_TO_1904 = 1462;
const LAST_SERIAL = 2958465;

function cellOf(cell: CellObject | undefined, epoch: number): Cell {
  if (cell?.t === 'e') return cell.w ?? '#VALUE!';
  if (cell?.v === undefined) return '';
  if (typeof cell.v === 'boolean') return cell.v ? 'TRUE' : 'FALSE';
  if (typeof cell.v !== 'number') return cleanText(String(cell.v));
  const format = String(cell.z ?? '');
  // An id such as 007 is often the number 7, shown with leading zeros.
  if (/^0{2,}$/.test(format) && Number.isInteger(cell.v) && cell.v >= 0) {
    return String(cell.v).padStart(format.length, '0');
  }
  const isDate = format !== 'General' && /[dy]/i.test(format) && SSF.is_date(format);
  if (isDate && cell.v >= 0 && cell.v <= LAST_SERIAL) return dateText(cell.v - epoch);
  return Number.isFinite(cell.v) ? cell.v : '#NUM!';
}

function rowsOf(sheet: WorkSheet | undefined, epoch: number): Row[] {
  const stored: (CellObject | undefined)[][] = sheet?.['!data'] ?? [];
  const width = stored.reduce(
    (widest, cells) => Math.max(widest, cells.findLastIndex((cell) => cell?.v !== undefined) + 1),
    0,
  );
  return stored.flatMap((cells, at) => ({
    line: at + 1,
    text: null,
    cells: () => Array.from({ length: width }, (_, column) => cellOf(cells[column], epoch)),
  }));
}

/** A cell merged down several rows, such as a patient's id beside their visits, holds for each. */
function fillMergedCells(context: Context, sheet: WorkSheet | undefined): void {
  const stored: (CellObject | undefined)[][] = sheet?.['!data'] ?? [];
  for (const { s: start, e: end } of sheet?.['!merges'] ?? []) {
    const cell = stored[start.r]?.[start.c];
    if (start.c !== end.c || cell?.v === undefined) continue;
    for (const cells of stored.slice(start.r + 1, end.r + 1)) if (cells) cells[start.c] = cell;
    context.warn('cells that are merged down several rows were read as holding in each of them.');
  }
}

/** Notes and cover sheets seldom have two rows of two cells. */
function holdsTable(rows: Row[]): boolean {
  const wide = rows
    .slice(0, 200)
    .map((row) => row.cells())
    .filter((cells) => countFilled(cells) > 1);
  return wide.length > 1;
}

function chooseSheet(context: Context, book: WorkBook, sheets: Row[][]): number {
  const names = book.SheetNames;
  context.offer('sheet', names);
  const wanted = context.choices.sheet;
  const all = listed(names.map(quote), 20);
  if (wanted !== null) {
    const at = names.includes(wanted) ? names.indexOf(wanted) : Number(wanted) - 1;
    if (at in names) return at;
    const message = `${context.name} has no sheet ${quote(wanted)}. Its sheets are ${all}.`;
    throw context.question('which-sheet', message, 'sheet');
  }
  const tables = [...names.keys()].filter(
    (at) => !book.Workbook?.Sheets?.[at]?.Hidden && holdsTable(sheets[at]),
  );
  if (tables.length > 1) {
    const message = `${context.name} has tables on several of its sheets, ${all}. Choose the sheet to read.`;
    throw context.question('which-sheet', message, 'sheet');
  }
  const chosen =
    tables[0] ??
    Math.max(
      0,
      sheets.findIndex((rows) => rows.length > 0),
    );
  if (names.length > 1) context.warn(`read the sheet ${quote(names[chosen])}, out of ${all}.`);
  return chosen;
}

function parse(context: Context, bytes: Uint8Array): WorkBook {
  const settings = { dense: true, raw: true, cellNF: true, cellFormula: false, cellHTML: false };
  try {
    const book = read(bytes, { type: 'array', ...settings });
    if (book.SheetNames.length > 0) return book;
  } catch {
    // Reported below: the library's own messages mean nothing to an analyst.
  }
  throw new InputError(
    'damaged-file',
    `${context.name} cannot be opened as a workbook. It may be damaged, have a password or be ` +
      'another kind of document. Save the table again as .xlsx or CSV, without a password.',
  );
}

export function workbookGrid(context: Context, bytes: Uint8Array, format: string): Grid {
  const book = parse(context, bytes);
  const epoch = SERIAL_OF_1970 - (book.Workbook?.WBProps?.date1904 ? DAYS_FROM_1900_TO_1904 : 0);
  const sheets = book.SheetNames.map((name) => rowsOf(book.Sheets[name], epoch));
  const chosen = chooseSheet(context, book, sheets);
  context.understood.sheet = book.SheetNames[chosen];
  fillMergedCells(context, book.Sheets[book.SheetNames[chosen]]);
  context.advance(1);
  return { format, description: 'Workbook', separator: null, rows: () => sheets[chosen] };
}
