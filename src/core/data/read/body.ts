import { InputError } from '../errors';
import { counted } from '../text';
import { countFilled, isBlank, isComment } from './cells';
import { quote, type Cell, type Context, type Grid, type Row } from './context';
import type { Layout, SplitRow } from './layout';
import { stemOf } from './names';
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

/** Hands over each row of data, passing over blank rows, comments and the notes at the foot. */
export function readBody(context: Context, grid: Grid, layout: Layout, reader: RowReader): void {
  const width = layout.names.length;
  // Whether these are notes or data is known only when the file ends or more data follows.
  const held: SplitRow[] = [];
  const add = (row: SplitRow) => reader.add(fitted(context, row, width, reader.padsRows), row.line);
  let lastData = layout.after;
  for (const row of grid.rows()) {
    const { line } = row;
    if (line <= layout.after) continue;
    if (held.length === 0 && reader.addQuickly?.(row)) {
      lastData = line;
      continue;
    }
    const cells = row.cells();
    if (isBlank(cells)) continue;
    if (width > 2 && layout.names.every((name, at) => name === cells[at])) {
      context.warn('the column names are repeated among the data, and the repeats were skipped.');
      continue;
    }
    const sparse = cells.length !== width || countFilled(cells) === 1;
    if (isComment(cells[0]) && sparse && width > 1) continue;
    const mayBeNote = held.length < MOST_NOTES && !continuesIds(cells, layout);
    if (mayBeNote && isNote(cells, width, line > lastData + 1)) {
      held.push({ line, cells });
      continue;
    }
    held.splice(0).forEach(add);
    add({ line, cells });
    lastData = line;
  }
  if (held.length === 0) return;
  const first = quote(held[0].cells.find((cell) => cell !== '') ?? '');
  context.warn(
    `skipped ${counted(held.length, 'row')} of notes below the data, from row ${held[0].line}: ${first}.`,
  );
}
