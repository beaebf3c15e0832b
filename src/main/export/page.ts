import { sum } from '@core/numeric/vector';
import { PIXELS_PER_MM } from '@core/report/print/figure-svg';
import type { PrintedColumn, PrintedTable } from '@core/report/print/outline';
import { widest } from '@core/report/view/lettering';
import { PRINT } from '@core/report/view/palette';

export type Paper = 'A4' | 'Letter';

/** In points, as are all lengths here. */
export const PAPERS = { A4: { width: 595.3, height: 841.9 }, Letter: { width: 612, height: 792 } };
export const MARGIN = 56;
export const TABLE_FONT_SIZE = 8.5;
export const CELL_PADDING = 4;
export const CELL_INDENT = 5;
export const PAGE_TABLE_LIMITS = { rows: 100, keptRows: 40, columns: 24 };
export const MUTED = '#525b66';

const POINTS_PER_MM = 72 / 25.4;
/** A row must fit on one page. */
const LONGEST_CELL = 900;
const SHORT_TABLE_LINES = 32;
const WIDEST_WORD = 130;
/** A table of a few short columns takes this share of the width, so that the eye can follow a row. */
const NARROW_TABLE = 0.62;
const MOST_SPARE = 24;

export const textWidthOn = (paper: Paper): number => PAPERS[paper].width - 2 * MARGIN;

/** In CSS pixels, as figures are drawn. */
export const figureWidthOn = (paper: Paper): number =>
  Math.floor((textWidthOn(paper) / POINTS_PER_MM) * PIXELS_PER_MM);

export interface FittedTable extends PrintedTable {
  /** Padding included. */
  widths: number[];
  /** Short enough to be kept on one page. */
  short: boolean;
}

/** A table too wide for the page continues below, with the columns that name its rows repeated. */
export function fitTable(table: PrintedTable, width: number): FittedTable[] {
  const rows = table.rows.map((row) => row.map(cellText));
  const needs = table.columns.map((column, at) =>
    columnNeeds(
      column,
      rows.map((row) => row[at]),
    ),
  );
  const parts = splitColumns(needs, keyColumns(rows), width);
  return parts.map((part, at) => {
    const widths = shareOut(
      part.map((column) => needs[column]),
      width,
    );
    const linesPerRow = Math.max(
      ...part.map((column, position) => Math.ceil(needs[column].cells / widths[position])),
    );
    return {
      ...table,
      label: at === 0 ? table.label : `${table.label}, continued`,
      columns: part.map((column) => table.columns[column]),
      rows: rows.map((row) => part.map((column) => row[column])),
      footnotes: at === parts.length - 1 ? table.footnotes : [],
      widths,
      short: rows.length * linesPerRow <= SHORT_TABLE_LINES,
    };
  });
}

function cellText(text: string): string {
  const line = text.replace(/\s*\n\s*/g, ' ');
  return line.length > LONGEST_CELL ? `${line.slice(0, LONGEST_CELL)}…` : line;
}

/** The first column, and the second too when the first alone does not tell the rows apart. */
function keyColumns(rows: string[][]): number[] {
  return new Set(rows.map((row) => row[0])).size < rows.length ? [0, 1] : [0];
}

/** As few parts as fit, and as even as they can be, so that no column is left on its own. */
function splitColumns(needs: Needs[], keys: number[], width: number): number[][] {
  const within = (room: number): number[][] => {
    const parts: number[][] = [[]];
    needs.forEach((need, column) => {
      const part = parts[parts.length - 1];
      const used = sum(part.map((at) => needs[at].least));
      if (part.length > keys.length && used + need.least > room) parts.push([...keys, column]);
      else part.push(column);
    });
    return parts;
  };
  const fewest = within(width).length;
  let room = width;
  while (room > width / 2 && within(room - 10).length === fewest) room -= 10;
  return within(room);
}

interface Needs {
  /** Without breaking a word or a number. */
  least: number;
  /** With a few words to a line. */
  comfortable: number;
  /** Without wrapping a cell, and then the heading too. */
  cells: number;
  whole: number;
}

function columnNeeds({ title, numeric, indented }: PrintedColumn, cells: string[]): Needs {
  const padding = 2 * CELL_PADDING + 2 + (indented ? CELL_INDENT : 0);
  const measure = (texts: string[], boldness = 1): number =>
    widest(texts, { ...PRINT, fontSize: TABLE_FONT_SIZE }) * boldness + padding;
  const words = numeric ? cells : cells.flatMap((text) => text.split(/\s/));
  const line = measure(cells);
  const readable = Math.min(line, 46 + line / 25);
  const least = Math.min(
    WIDEST_WORD,
    Math.max(measure(words), measure(title.split(/\s/), 1.12), readable),
  );
  return {
    least,
    comfortable: Math.max(least, Math.min(line, 110)),
    cells: Math.max(least, line),
    whole: Math.max(least, line, measure([title], 1.12)),
  };
}

/** Spare room goes first to cells that would wrap, then to headings, then evenly, within reason. */
function shareOut(needs: Needs[], width: number): number[] {
  let widths = needs.map((need) => need.least);
  for (const goal of ['comfortable', 'cells', 'whole'] as const) {
    const wants = needs.map((need, at) => Math.max(0, need[goal] - widths[at]));
    const granted = Math.min(1, (width - sum(widths)) / (sum(wants) || 1));
    widths = widths.map((own, at) => own + wants[at] * granted);
  }
  const roomy = sum(widths) + MOST_SPARE * widths.length;
  const total = roomy < width * NARROW_TABLE ? width * NARROW_TABLE : width;
  const spare = (total - sum(widths)) / widths.length;
  return widths.map((own) => own + spare);
}
