import { read, SSF, utils, type CellObject, type WorkBook, type WorkSheet } from '@e965/xlsx';
import { InputError } from '../errors';
import { counted, listed } from '../text';
import { cleanText, countFilled } from './cells';
import { quote, type Cell, type Context, type Grid, type Row } from './context';
import { dateText, SERIAL_OF_1970 } from './dates';

const DAYS_FROM_1900_TO_1904 = 1462;
const LAST_SERIAL = 2958465;
/** 1927. No duration is so many days. */
const FIRST_LIKELY_SERIAL = 10_000;
const TIME_FORMAT = /h\]?(:|"[時时]")mm|m\]?:ss/i;
/** The built-in formats for which the library has nothing at all when it reads an xls file. */
const UNKNOWN_IN_XLS = { 32: 'h:mm', 33: 'h:mm:ss', 34: 'h:mm', 35: 'h:mm:ss', 36: 'm/d/yy' };

function storedCells(sheet: WorkSheet | undefined): (CellObject | undefined)[][] {
  return sheet?.['!data'] ?? [];
}

/** The library gives a formula that has no saved result the type of a blank, and the value 0. */
function hasValue(cell: CellObject | undefined): cell is CellObject {
  return cell !== undefined && cell.t !== 'z' && (cell.v !== undefined || cell.t === 'e');
}

/**
 * The library knows the built-in East Asian and Thai formats only from their second cell on (in an
 * xls file, never), but it does show the first as a date or a time.
 */
function formatOf({ z, w = '' }: CellObject): string {
  if (z !== undefined) return String(z);
  if (/^\d+\/\d+\/\d+|\b[A-Z][a-z]{2}\b/.test(w)) return 'm/d/yy';
  return /^\d+:\d\d/.test(w) ? 'h:mm:ss' : 'General';
}

function isDate(cell: CellObject): boolean {
  const format = formatOf(cell);
  if (format === 'General' || !SSF.is_date(format)) return false;
  // Formats 34, 35 and 56 are times in Chinese, but dates in Japanese and Korean.
  const isWholeDay = Number.isInteger(cell.v) && Number(cell.v) >= FIRST_LIKELY_SERIAL;
  return /[dy]|e"?[年.]/i.test(format) || (isWholeDay && !/\[[hms]/i.test(format));
}

function isTime(cell: CellObject): boolean {
  return cell.t === 'n' && TIME_FORMAT.test(formatOf(cell)) && !isDate(cell);
}

function cellOf(cell: CellObject | undefined, epoch: number): Cell {
  if (!hasValue(cell)) return '';
  if (cell.t === 'e') return cell.w ?? '#VALUE!';
  if (typeof cell.v === 'boolean') return cell.v ? 'TRUE' : 'FALSE';
  if (typeof cell.v !== 'number') return cleanText(String(cell.v));
  const format = String(cell.z ?? '');
  // An id such as 007 is often the number 7, shown with leading zeros.
  if (/^0{2,}$/.test(format) && Number.isInteger(cell.v) && cell.v >= 0) {
    return String(cell.v).padStart(format.length, '0');
  }
  if (isDate(cell) && cell.v >= 0 && cell.v <= LAST_SERIAL) return dateText(cell.v - epoch);
  return Number.isFinite(cell.v) ? cell.v : '#NUM!';
}

function rowsOf(sheet: WorkSheet | undefined, epoch: number): Row[] {
  const stored = storedCells(sheet);
  const width = stored.reduce(
    (widest, cells) => Math.max(widest, cells.findLastIndex(hasValue) + 1),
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
  const stored = storedCells(sheet);
  for (const { s: start, e: end } of sheet?.['!merges'] ?? []) {
    const cell = stored[start.r]?.[start.c];
    if (start.c !== end.c || !hasValue(cell)) continue;
    for (const cells of stored.slice(start.r + 1, end.r + 1)) if (cells) cells[start.c] = cell;
    context.warn('cells that are merged down several rows were read as holding in each of them.');
  }
}

function addressesOf(sheet: WorkSheet | undefined, test: (cell: CellObject) => boolean): string[] {
  return storedCells(sheet).flatMap((cells, r) =>
    cells.flatMap((cell, c) => (cell && test(cell) ? [utils.encode_cell({ r, c })] : [])),
  );
}

/** Programs that write formulas without working them out save no result, or save 0. */
function warnOfFormulas(context: Context, sheet: WorkSheet | undefined): void {
  const remedy = 'Open the workbook in a spreadsheet program, recalculate it and save it again.';
  const formulas = (test: (cell: CellObject) => boolean) =>
    addressesOf(sheet, (cell) => (cell.f ?? cell.F) !== undefined && test(cell));
  const unsaved = formulas((cell) => !hasValue(cell));
  if (unsaved.length > 0) {
    context.warn(
      `treated ${counted(unsaved.length, 'formula')} without a saved result as missing, in ` +
        `${listed(unsaved)}. ${remedy}`,
    );
  }
  const saved = formulas(hasValue);
  const zeros = formulas((cell) => hasValue(cell) && cell.v === 0);
  if (zeros.length > 1 && zeros.length === saved.length) {
    context.warn(
      `every formula has the saved result 0, in ${listed(saved)}, so they may never have been ` +
        `worked out. ${remedy}`,
    );
  }
}

function warnOfTimes(context: Context, sheet: WorkSheet | undefined): void {
  const times = addressesOf(sheet, isTime);
  if (times.length === 0) return;
  context.warn(`the times in ${listed(times)} were read as numbers of days: 12:00 is 0.5.`);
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

function parse(context: Context, bytes: Uint8Array, format: string): WorkBook {
  const settings = { dense: true, raw: true, cellNF: true, cellHTML: false };
  // The old format always holds a result for each formula.
  const formulas = { cellFormula: format === 'xlsx', sheetStubs: format === 'xlsx' };
  for (const [id, code] of Object.entries(UNKNOWN_IN_XLS)) SSF.load(code, Number(id));
  try {
    const book = read(bytes, { type: 'array', ...settings, ...formulas });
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
  const book = parse(context, bytes, format);
  const epoch = SERIAL_OF_1970 - (book.Workbook?.WBProps?.date1904 ? DAYS_FROM_1900_TO_1904 : 0);
  const sheets = book.SheetNames.map((name) => rowsOf(book.Sheets[name], epoch));
  const chosen = chooseSheet(context, book, sheets);
  context.understood.sheet = book.SheetNames[chosen];
  const sheet = book.Sheets[book.SheetNames[chosen]];
  warnOfFormulas(context, sheet);
  warnOfTimes(context, sheet);
  fillMergedCells(context, sheet);
  context.advance(1);
  return { format, description: 'Workbook', separator: null, rows: () => sheets[chosen] };
}
