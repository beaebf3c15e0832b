import { InputError } from '../../errors';
import { typedTable } from '../columns';
import { quote, type Cell, type Context, type Grid } from '../context';
import { layoutBelow, type SplitRow } from '../layout';
import { damaged } from '../limits';
import type { MatrixPlan } from '../matrix-plan';
import type { CellsOfColumn } from '../numbers';
import { finishMatrix, readMatrixRows } from '../read-matrix';
import type { Format, OpenFile } from './format';

const TABLE_END = '!series_matrix_table_end';
const DESCRIPTIVE = /^!Sample_(title|source_name_ch\d)$/;

/** GEO does not escape a quotation mark inside a cell, so such a line keeps those around its cells. */
function unquoted(cell: Cell = ''): string {
  return String(cell).replace(/^"(.*)"$/s, '$1');
}

/** Where each sample is in the lines above the table, whose columns may since have been edited. */
function positionsOf(context: Context, head: SplitRow[], ids: string[]): number[] {
  const accessions = head.find(({ cells }) => cells[0] === '!Sample_geo_accession')?.cells;
  const positions = ids.map((id) => accessions?.indexOf(id) ?? -1);
  if (!positions.includes(-1)) return positions;
  if (accessions) {
    context.warn(
      `${quote(ids[positions.indexOf(-1)])} is not among the series' accessions, so the samples ` +
        'were given their descriptions by position. Check that the columns are in their first order.',
    );
  }
  return ids.map((_, at) => at + 1);
}

/** Samples need not list the same characteristics, nor in one order, so each cell names its own. */
function characteristics(head: SplitRow[], positions: number[]): CellsOfColumn[] {
  const columns = new Map<string, Cell[]>();
  const put = (name: string, sample: number, value: string) => {
    const cells = columns.get(name) ?? Array<Cell>(positions.length).fill('');
    cells[sample] = cells[sample] === '' ? value : `${cells[sample]}; ${value}`;
    columns.set(name, cells);
  };
  for (const { cells } of head) {
    const tag = String(cells[0]);
    const channel = /^!Sample_characteristics_ch(\d)$/.exec(tag)?.[1];
    if (!channel && !DESCRIPTIVE.test(tag)) continue;
    positions.forEach((position, sample) => {
      const text = unquoted(cells[position]);
      const colon = channel ? text.indexOf(':') : -1;
      const suffix = channel === '1' ? '' : ` (channel ${channel})`;
      if (colon > 0)
        put(text.slice(0, colon).trim() + suffix, sample, text.slice(colon + 1).trim());
      else if (text !== '') put(tag.replace(/^!Sample_|_ch1$/g, ''), sample, text);
    });
  }
  return [...columns].map(([name, cells]) => ({ name, cells }));
}

/** The grid, checking on the way that the table's closing line is there. */
function untilTableEnd({ context, grid }: OpenFile): Grid {
  function* rows() {
    let ended = false;
    for (const row of grid.rows()) {
      ended ||= String(row.text ?? row.cells()[0]).startsWith(TABLE_END);
      if (!ended) yield row;
    }
    if (!ended) throw damaged(context.name, `the closing line ${TABLE_END} is missing`);
  }
  return { ...grid, rows };
}

export const geoSeriesMatrix: Format = {
  id: 'geo-series-matrix',
  description: 'GEO series matrix',
  recognises: ({ head }) => /^!(Series|Sample)_/.test(String(head[0].cells[0])),
  read(file) {
    const { context, grid, head, request } = file;
    const header = head.find(({ cells }) => cells[0] === 'ID_REF');
    if (!header)
      throw damaged(context.name, 'its table of values, which starts with ID_REF, is missing');
    const layout = layoutBelow(head, header);
    const ids = layout.names.slice(1);
    const described = characteristics(head, positionsOf(context, head, ids));
    const line =
      head.find(({ cells }) => /^!Sample_char/.test(String(cells[0])))?.line ?? header.line;
    const hasValues = layout.sample.some(({ cells }) => cells[0] !== TABLE_END);
    if (request.as === 'table' || (request.as === 'auto' && !hasValues)) {
      if (!hasValues)
        context.warn(
          'this series matrix holds no expression values, only the descriptions of its samples.',
        );
      const columns = [{ name: 'sample', cells: ids }, ...described];
      return {
        table: typedTable(
          context,
          grid,
          columns,
          ids.map(() => line),
        ),
      };
    }
    if (!hasValues) {
      throw new InputError(
        'no-values',
        `${context.name} describes its samples but holds no values, as is usual for sequencing ` +
          "studies. Open the series' supplementary file as the data, and this one as the clinical table.",
      );
    }
    const valueColumns = ids.map((_, at) => at + 1);
    const plan: MatrixPlan = { idColumn: 0, valueColumns, labelColumns: [], samplesIn: 'columns' };
    const rows = readMatrixRows(context, untilTableEnd(file), layout, plan);
    const annotations = described.map(({ name, cells }) => ({ line, cells: [name, ...cells] }));
    return finishMatrix(context, grid, layout, plan, rows, { annotations });
  },
};
