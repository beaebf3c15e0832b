import type { Table } from '../table';
import { counted, listed } from '../text';
import { readBody } from './body';
import { countFilled } from './cells';
import { typedTable } from './columns';
import { quote, type Cell, type Context, type Grid } from './context';
import { noData, type Layout, type SplitRow } from './layout';
import { LIMITS, tooLarge } from './limits';
import { namesOnlyIds, startOfSummary } from './names';
import { countsRows, looksNumeric } from './numbers';

const MOST_LABEL_ROWS = 2;

/** One short row is a mistake; several show a program that leaves off empty cells at the end. */
function trimsRows(context: Context, { names, sample }: Layout): boolean {
  const short = sample.filter(({ cells }) => cells.length < names.length);
  const trailingGaps = sample.some(({ cells }) => cells[names.length - 1] === '');
  if (short.length < 3 || trailingGaps || context.understood.delimiter === 'spaces') return false;
  context.warn(
    `some rows end early, such as row ${short[0].line}; their last cells count as missing.`,
  );
  return true;
}

/** The GDC and survey tools follow the column names with longer names and codes. */
function belowLabels(context: Context, layout: Layout): Layout {
  const isLabel = ({ cells: [id, ...rest] }: SplitRow) =>
    ((id !== '' && namesOnlyIds(String(id))) || /^CDE_ID:/.test(String(id))) &&
    !rest.some(looksNumeric);
  const count = layout.sample.findIndex((row) => !isLabel(row));
  if (count < 1 || count > MOST_LABEL_ROWS || !namesOnlyIds(layout.names[0])) return layout;
  context.warn(`skipped ${counted(count, 'row')} of further labels below the column names.`);
  return { ...layout, after: layout.sample[count - 1].line, sample: layout.sample.slice(count) };
}

export function readTable(context: Context, grid: Grid, whole: Layout): Table {
  const layout = belowLabels(context, whole);
  const columns = layout.names.map((name, at) => ({
    ...grid.declared?.[at],
    name,
    cells: [] as Cell[],
  }));
  const lines: number[] = [];
  readBody(context, grid, layout, {
    padsRows: trimsRows(context, layout),
    add(cells, line) {
      columns.forEach((column, at) => column.cells.push(cells[at]));
      if (lines.push(line) * columns.length <= LIMITS.tableCells) return;
      const advice = 'Keep only the columns that you need, or open it as a matrix.';
      throw tooLarge(context.name, LIMITS.tableCells, 'cells in a table', advice);
    },
  });
  if (lines.length === 0) throw noData(context);

  const labels = columns.find(({ cells }) => cells.at(-1) !== '')?.cells.map(String) ?? [];
  const end = startOfSummary(labels);
  if (end < labels.length) {
    const summaries = labels.slice(end).map(quote);
    context.warn(`left out ${counted(summaries.length, 'summary row')}: ${listed(summaries)}.`);
    lines.length = end;
    for (const column of columns) column.cells.length = end;
  }
  // R's row numbers must not pass for the real id column.
  const hasIds = layout.names.some((name) => name !== '' && namesOnlyIds(name));
  const rowNames = hasIds && countsRows(columns[0].cells) ? 'row' : 'id';
  const named = columns
    .map((column, at) => ({ ...column, fallback: at === 0 ? rowNames : `column ${at + 1}` }))
    .filter(({ name, cells }) => name !== '' || countFilled(cells) > 0)
    .map(({ fallback, ...column }) => ({ ...column, name: column.name || fallback }));
  return typedTable(context, grid, named, lines);
}
