import type { ResultTable } from '@core/analysis/sections';
import { compareCells, formatCell, isMissing } from '@core/report/view/cells';

export interface Sorting {
  column: number;
  descending: boolean;
}

/** Row numbers in the order asked for. Gaps come last either way. */
export function sortedRows({ rows }: ResultTable, sorting: Sorting | null): number[] {
  const order = rows.map((_, row) => row);
  if (!sorting) return order;
  const cells = rows.map((row) => row[sorting.column]);
  const sign = sorting.descending ? -1 : 1;
  return [
    ...order
      .filter((row) => !isMissing(cells[row]))
      .sort((a, b) => sign * compareCells(cells[a], cells[b])),
    ...order.filter((row) => isMissing(cells[row])),
  ];
}

/** Each row's names and ids in lower case; in a small table, its numbers too. */
export function searchTexts({ rows, columns }: ResultTable): string[] {
  const withNumbers = rows.length * columns.length <= 20_000;
  return rows.map((row) =>
    row
      .map((cell, at) =>
        typeof cell === 'string' || withNumbers || columns[at].format === 'id'
          ? formatCell(cell, columns[at])
          : '',
      )
      .join('\n')
      .toLowerCase(),
  );
}

/** In characters, from a sample of the rows, so that columns keep still while scrolling. */
export function columnWidths({ rows, columns }: ResultTable): number[] {
  const stride = Math.ceil(rows.length / 200);
  const sample = rows.filter((_, row) => row % stride === 0);
  return columns.map((column, at) => {
    const words = column.title.split(' ').map((word) => word.length + 2);
    const cells = sample.map((row) => formatCell(row[at], column).length);
    return Math.min(48, Math.max(5, column.title.length / 2 + 3, ...words, ...cells)) + 4;
  });
}
