import { InputError } from '../errors';
import { counted, listed } from '../text';
import { countFilled, isBlank, isComment, isHashed, isMissing } from './cells';
import { quote, type Cell, type Context, type Grid, type Row } from './context';
import type { Layout, SplitRow } from './layout';
import { shareOf, stemOf } from './names';
import { looksNumeric } from './numbers';

export interface RowReader {
  /** Gets at least one cell per column. */
  add(cells: Cell[], line: number): void;
  /** May take an ordinary row without splitting it; false leaves it to `add`. */
  addQuickly?(row: Row): boolean;
  /** Short rows only lack their last, empty cells. */
  padsRows?: boolean;
}

const MOST_NOTES = 200;

function isNote(cells: Cell[], width: number, afterGap: boolean): boolean {
  const filled = cells.filter((cell) => cell !== '');
  if (width === 1) return false;
  if (cells.length === 1) return true;
  const isProse = /\s|:$|^\*/.test(String(filled[0])) && !looksNumeric(filled[0]);
  if (filled.length === 1) return isProse;
  const misfits = cells.length < width || (afterGap && filled.length < width / 2);
  return isProse && misfits && (afterGap || !filled.some(looksNumeric));
}

/** An id of the same series as the first row's is data, however little follows it. */
function continuesIds([id]: Cell[], { sample: [first] }: Layout): boolean {
  return /\d/.test(String(id)) && stemOf(id) === stemOf(first?.cells[0] ?? '');
}

function fitted(context: Context, { line, cells }: SplitRow, width: number, pads = false): Cell[] {
  if (cells.length < width && pads)
    return [...cells, ...Array<Cell>(width - cells.length).fill('')];
  if (cells.length >= width && countFilled(cells.slice(width)) === 0) return cells;
  const advice =
    cells.length < width
      ? 'Check that the row is complete, and that the file was not cut short.'
      : 'Check for a value without a column name, or a separator inside a value, such as a decimal comma.';
  throw new InputError(
    'uneven-rows',
    `${context.place(line)} has ${counted(cells.length, 'cell')}, but there are ` +
      `${counted(width, 'column')}. ${advice}`,
  );
}

/** Where most rows start with #, it is part of their ids. */
function hasHashedIds(context: Context, { names, sample }: Layout): boolean {
  const full = sample.filter(({ cells }) => cells.length >= names.length && countFilled(cells) > 1);
  const share = shareOf(names.length > 1 ? full : sample, ({ cells }) => isHashed(cells[0]));
  if (share > 0.5 && share < 1) context.warn('most rows start with #, so those were read as data.');
  return share > 0.5;
}

function warnOfCommentedRows(context: Context, commented: string[]): void {
  if (commented.length === 0) return;
  context.warn(
    `left out ${counted(commented.length, 'row')} starting with #: ${listed(commented)}. ` +
      'To have such a row read, remove the # in the file.',
  );
}

/** Hands over each row of data, passing over blank rows, comments and the notes at the foot. */
export function readBody(context: Context, grid: Grid, layout: Layout, reader: RowReader): void {
  const width = layout.names.length;
  // Whether these are notes or data is known only when the file ends or more data follows.
  const held: SplitRow[] = [];
  const add = (row: SplitRow) => reader.add(fitted(context, row, width, reader.padsRows), row.line);
  const hashIsData = layout.withoutComments || hasHashedIds(context, layout);
  const commented: string[] = [];
  let lastData = layout.after;
  for (const row of grid.rows()) {
    const { line } = row;
    if (line <= layout.after) continue;
    // In a text file, a # inside quotation marks is part of the cell.
    const mayBeCommented = !hashIsData && (row.text?.startsWith('#') ?? true);
    if (held.length === 0 && !mayBeCommented && reader.addQuickly?.(row)) {
      lastData = line;
      continue;
    }
    const cells = row.cells();
    if (isBlank(cells)) continue;
    if (grid.declared) {
      reader.add(cells, line);
      continue;
    }
    if (width > 2 && layout.names.every((name, at) => name === cells[at])) {
      context.warn('the column names are repeated among the data, and the repeats were skipped.');
      continue;
    }
    const sparse = cells.length !== width || countFilled(cells) === 1;
    if (mayBeCommented && isHashed(cells[0]) && (countFilled(cells) > 1 || width === 1)) {
      commented.push(`${quote(cells[0])} in row ${line}`);
      continue;
    }
    const isId = isMissing(cells[0]) || (hashIsData && continuesIds(cells, layout));
    if (isComment(cells[0]) && !isId && sparse && width > 1) continue;
    const mayBeNote = held.length < MOST_NOTES && !continuesIds(cells, layout);
    if (mayBeNote && isNote(cells, width, line > lastData + 1)) {
      held.push({ line, cells });
      continue;
    }
    held.splice(0).forEach(add);
    add({ line, cells });
    lastData = line;
  }
  warnOfCommentedRows(context, commented);
  if (held.length === 0) return;
  const first = quote(held[0].cells.find((cell) => cell !== '') ?? '');
  context.warn(
    `skipped ${counted(held.length, 'row')} of notes below the data, from row ${held[0].line}: ${first}.`,
  );
}
