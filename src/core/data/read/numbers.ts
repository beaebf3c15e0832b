import { detectionLimit, isMissingNumber, narrowed } from './cells';
import { quote, type Cell, type Context, type Declared, type Grid } from './context';

export interface NumberStyle {
  decimal: 'point' | 'comma';
  /** Whether the other mark may separate thousands. Only when the decimal mark is certain. */
  grouped: boolean;
  /** The file has numbers that only the other mark explains, as when two people typed it. */
  mixed?: boolean;
}

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** Thousands come in threes and never follow a lone zero, so 0,435 cannot be 435. */
const GROUPED = /^[-+]?[1-9]\d{0,2}([,'’ ])\d{3}(\1\d{3})*(\.\d*)?$/;
const LONGEST_NUMBER = 100;
const POINT: NumberStyle = { decimal: 'point', grouped: true };
const COMMA: NumberStyle = { decimal: 'comma', grouped: true };

function toAscii(text: string): string {
  return text.replace(/[\u2010-\u2014\u2212]/g, '-').replace(/[\uff01-\uff5e]/g, narrowed);
}

/** NaN unless the whole cell is one finite number in this style. */
export function parseNumber(cell: Cell, style: NumberStyle): number {
  if (typeof cell === 'number') return cell;
  if (cell.length > LONGEST_NUMBER) return NaN;
  let text = /[^ -~]/.test(cell) ? toAscii(cell) : cell;
  if (style.decimal === 'comma') text = text.replace(/[.,]/g, (mark) => (mark === ',' ? '.' : ','));
  if (PLAIN.test(text)) return Number.isFinite(Number(text)) ? Number(text) : NaN;
  const mark = GROUPED.exec(text)?.[1];
  if (mark === undefined || (mark === ',' && !style.grouped)) return NaN;
  return Number(text.replaceAll(mark, ''));
}

/** A number that has the file's other decimal mark, and can be read in no other way; or NaN. */
export function parseOtherMark(cell: Cell, { decimal }: NumberStyle): number {
  const [usual, other] = decimal === 'point' ? [POINT, COMMA] : [COMMA, POINT];
  return Number.isNaN(parseNumber(cell, usual)) ? parseNumber(cell, other) : NaN;
}

/** Whether it is a number with either decimal mark. */
export function looksNumeric(cell: Cell): boolean {
  return !Number.isNaN(parseNumber(cell, POINT)) || !Number.isNaN(parseNumber(cell, COMMA));
}

/** Such as 12, or 12.0 as pandas saves it. */
export function isWhole(cell: Cell): boolean {
  return /^\d+([.,]0)?$/.test(String(cell));
}

/** Whether the cells only number the rows. */
export function countsRows(cells: readonly (Cell | null)[]): boolean {
  return cells.every((cell, row) => cell !== '' && Number(cell) === Number(cells[0]) + row);
}

/** Neither a number, nor a gap, nor a value below the detection limit. */
export function isWord(cell: Cell): boolean {
  return !looksNumeric(cell) && !isMissingNumber(cell) && detectionLimit(cell) === null;
}

export interface CellsOfColumn extends Declared {
  cells: readonly Cell[];
}

interface Doubt {
  text: string;
  column: CellsOfColumn;
  row: number;
}

function weighMarks(columns: readonly CellsOfColumn[]) {
  const votes = { point: 0, comma: 0 };
  const doubts: Record<string, Doubt | undefined> = {};
  for (const column of columns) {
    column.cells.forEach((cell, row) => {
      if (typeof cell === 'number' || !/[.,]/.test(cell)) return;
      const text = detectionLimit(cell) ?? cell;
      const asPoint = !Number.isNaN(parseNumber(text, POINT));
      const asComma = !Number.isNaN(parseNumber(text, COMMA));
      if (asPoint !== asComma) votes[asPoint ? 'point' : 'comma']++;
      else if (asPoint) doubts[text.includes(',') ? 'comma' : 'point'] ??= { text, column, row };
    });
  }
  return { votes, doubts };
}

function detectStyle(
  context: Context,
  grid: Grid,
  columns: readonly CellsOfColumn[],
  lines: readonly number[],
): NumberStyle {
  const { votes, doubts } = weighMarks(columns);
  if (votes.point + votes.comma > 0) {
    const decimal = votes.comma > votes.point ? 'comma' : 'point';
    const mixed = Math.min(votes.point, votes.comma) > 0;
    const style: NumberStyle = { decimal, grouped: !mixed, mixed };
    const thousands = doubts[decimal === 'point' ? 'comma' : 'point'];
    if (thousands && style.grouped) {
      context.warn(
        `other numbers have a decimal ${decimal}, so ${quote(thousands.text)} in row ` +
          `${lines[thousands.row]} was read as ${parseNumber(thousands.text, style)}, and others like it.`,
      );
    }
    if (mixed && doubts[decimal]) {
      const { text, row } = doubts[decimal];
      context.warn(
        `both decimal marks occur, and ${quote(text)} in row ${lines[row]} was read with a decimal ${decimal}.`,
      );
    }
    return style;
  }
  // Semicolons suggest a country where 1.234 is over a thousand.
  const doubt = doubts.comma ?? (grid.separator === ';' ? doubts.point : undefined);
  if (!doubt) return { decimal: 'point', grouped: false };
  const readings = [POINT, COMMA].map((style) => parseNumber(doubt.text, style));
  const message =
    `${context.place(lines[doubt.row], doubt.column.name)}: ${quote(doubt.text)} could mean ` +
    `${readings.join(' or ')}. Say whether the decimal mark is a point or a comma.`;
  throw context.question('which-decimal', message, 'decimal');
}

/** One style for the whole file, judged from its columns of numbers. */
export function chooseNumberStyle(
  context: Context,
  grid: Grid,
  columns: readonly CellsOfColumn[],
  lines: readonly number[],
): NumberStyle {
  const { decimal } = context.choices;
  const style = decimal ? { decimal, grouped: true } : detectStyle(context, grid, columns, lines);
  context.understood.decimal = style.decimal;
  return style;
}
