import type { Cell, ResultTable, TableColumn } from '@core/analysis/sections';
import { InputError } from '@core/data/errors';
import { formatCount } from '@core/data/text';
import type { ReportDocument } from '@core/report/document';
import { printable } from '@core/report/print/markup';
import { formatCell, isMissing } from '@core/report/view/cells';
import { withHeader } from '@core/report/view/delimited';
import { type CellObject, utils, type WorkSheet, write } from '@e965/xlsx';
import { exportableBlocks } from './blocks';
import { uniqueNamer } from './file-name';

const EXCEL = { rows: 1_048_575, columns: 16_384, cellLength: 32_767, nameLength: 31 };

/** A contents sheet, then every table in full. Text is stored as text, so nothing can run. */
export function workbook(report: ReportDocument): Uint8Array {
  const tables = exportableBlocks(report).filter((block) => block.type === 'table');
  const unique = uniqueNamer(EXCEL.nameLength);
  const names = tables.map((table, at) =>
    unique(`${at + 1} ${printable(table.title).replace(/[\\/?*[\]:'\s]+/g, ' ')}`),
  );
  const contents: Cell[][] = [
    [report.title],
    [report.subtitle],
    [report.finding],
    [],
    ['Sheet', 'Table', 'Rows', 'Notes'],
    ...tables.map((table, at) => [
      names[at],
      table.title,
      table.rows.length,
      table.footnotes?.join(' ') ?? null,
    ]),
  ];
  const book = utils.book_new();
  utils.book_append_sheet(book, sheetOf(contents, [], [34, 60, 8, 80]), 'Contents');
  tables.forEach((table, at) => utils.book_append_sheet(book, tableSheet(table), names[at]));
  return new Uint8Array(
    write(book, { type: 'array', bookType: 'xlsx', compression: true, bookSST: true }),
  );
}

function tableSheet(table: ResultTable): WorkSheet {
  const { columns, rows, title } = table;
  if (rows.length > EXCEL.rows || columns.length > EXCEL.columns) {
    const size = `${formatCount(rows.length)} rows and ${formatCount(columns.length)} columns`;
    throw new InputError(
      'too-large-for-excel',
      `"${title}" has ${size}, more than Excel can hold. Export it as CSV.`,
    );
  }
  const widths = columns.map((column, at) => {
    const lengths = rows.slice(0, 200).map((row) => formatCell(row[at], column).length);
    return Math.min(60, Math.max(10, column.title.length, ...lengths) + 2);
  });
  return sheetOf(withHeader(table), columns, widths);
}

function sheetOf(rows: Cell[][], columns: TableColumn[], widths: number[]): WorkSheet {
  const cells = rows.map((row) => row.map((cell, at) => cellObject(cell, columns[at])));
  return Object.assign(utils.aoa_to_sheet(cells, { dense: true }), {
    '!cols': widths.map((wch) => ({ wch })),
  });
}

function cellObject(cell: Cell, column: TableColumn | undefined): CellObject | null {
  if (isMissing(cell)) return null;
  if (typeof cell === 'number' && Number.isFinite(cell))
    return { t: 'n', v: cell, z: numberFormat(column) };
  // The text format keeps Excel from reading it as a formula or a date when the cell is edited.
  const text = printable(String(cell)).slice(0, EXCEL.cellLength);
  return { t: 's', v: text, z: text.length < 255 ? '@' : 'General' };
}

function numberFormat({ format, decimals }: Partial<TableColumn> = {}): string {
  const digits = decimals ? `0.${'0'.repeat(decimals)}` : '0';
  if (format === 'percent') return `${digits}%`;
  return format === 'number' && decimals !== undefined ? digits : 'General';
}
