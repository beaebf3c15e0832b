import { InputError } from '../../errors';
import { typedTable } from '../columns';
import type { Cell, Grid } from '../context';
import { layoutBelow, type SplitRow } from '../layout';
import { damaged } from '../limits';
import type { MatrixPlan } from '../matrix-plan';
import type { CellsOfColumn } from '../numbers';
import { finishMatrix, readMatrixRows } from '../read-matrix';
import type { Format, OpenFile } from './format';

const TABLE_END = '!series_matrix_table_end';
const DESCRIPTIVE = /^!Sample_(title|source_name_ch\d)$/;

/** Samples need not list the same characteristics, nor in one order, so each cell names its own. */
function characteristics(head: SplitRow[], samples: number): CellsOfColumn[] {
  const columns = new Map<string, Cell[]>();
  const put = (name: string, sample: number, value: string) => {
    const cells = columns.get(name) ?? Array<Cell>(samples).fill('');
    cells[sample] = cells[sample] === '' ? value : `${cells[sample]}; ${value}`;
    columns.set(name, cells);
  };
  for (const { cells } of head) {
    const tag = String(cells[0]);
    const channel = /^!Sample_characteristics_ch(\d)$/.exec(tag)?.[1];
    if (!channel && !DESCRIPTIVE.test(tag)) continue;
    cells.slice(1, 1 + samples).forEach((cell, sample) => {
      const text = String(cell);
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
    const described = characteristics(head, ids.length);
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
