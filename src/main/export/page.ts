import { PIXELS_PER_MM } from '@core/report/print/figure-svg';
import type { PrintedTable } from '@core/report/print/outline';
import { widest } from '@core/report/view/lettering';
import { PRINT } from '@core/report/view/palette';

export type Paper = 'A4' | 'Letter';

/** In points, as are all lengths here. */
export const PAPERS = { A4: { width: 595.3, height: 841.9 }, Letter: { width: 612, height: 792 } };
export const MARGIN = 56;
export const TABLE_FONT_SIZE = 8.5;
export const CELL_PADDING = 4;
export const PAGE_TABLE_LIMITS = { rows: 100, keptRows: 40, columns: 24 };
export const MUTED = '#525b66';

const POINTS_PER_MM = 72 / 25.4;
/** A row must fit on one page. */
const LONGEST_CELL = 500;
const SHORT_TABLE_LINES = 32;
const WIDEST_WORD = 130;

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

/** A table too wide for the page continues below, with its first column repeated. */
export function fitTable(table: PrintedTable, width: number): FittedTable[] {
  const rows = table.rows.map((row) =>
    row.map((text) => (text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text)),
  );
  const needs = table.columns.map((column, at) =>
    columnNeeds(
      column,
      rows.map((row) => row[at]),
    ),
  );
  const parts: number[][] = [[]];
  needs.forEach((need, column) => {
    const part = parts[parts.length - 1];
    const used = part.reduce((total, at) => total + needs[at].least, 0);
    if (part.length > 1 && used + need.least > width) parts.push([0, column]);
    else part.push(column);
  });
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

interface Needs {
  /** Without breaking a word or a number. */
  least: number;
  /** Without wrapping a cell, and then the heading too. */
  cells: number;
  whole: number;
}

function columnNeeds({ title, numeric }: PrintedTable['columns'][number], cells: string[]): Needs {
  const measure = (texts: string[], boldness = 1): number =>
    widest(texts, { ...PRINT, fontSize: 17 }) * (TABLE_FONT_SIZE / 17) * boldness +
    2 * CELL_PADDING +
    2;
  const words = numeric ? cells : cells.flatMap((text) => text.split(/\s/));
  const comfortable = Math.min(measure(cells), 90 + measure(cells) / 25);
  const least = Math.min(
    WIDEST_WORD,
    Math.max(measure(words), measure(title.split(/\s/), 1.12), comfortable),
  );
  return {
    least,
    cells: Math.max(least, measure(cells)),
    whole: Math.max(least, measure(cells), measure([title], 1.12)),
  };
}

/** Spare room goes first to cells that would wrap, then to headings, then evenly. */
function shareOut(needs: Needs[], width: number): number[] {
  const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
  let widths = needs.map((need) => need.least);
  for (const goal of ['cells', 'whole'] as const) {
    const wants = needs.map((need, at) => Math.max(0, need[goal] - widths[at]));
    const granted = Math.min(1, (width - total(widths)) / (total(wants) || 1));
    widths = widths.map((own, at) => own + wants[at] * granted);
  }
  const spare = (width - total(widths)) / widths.length;
  return widths.map((own) => own + spare);
}
