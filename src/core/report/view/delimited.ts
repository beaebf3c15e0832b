import type { Cell, ResultTable } from '../../analysis/sections';

// The screens may import only from this folder.
export { toDelimited } from '../../data/write';

export function withHeader(table: Pick<ResultTable, 'columns' | 'rows'>): Cell[][] {
  return [table.columns.map((column) => column.title), ...table.rows];
}
