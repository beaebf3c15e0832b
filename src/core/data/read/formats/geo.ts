import { InputError } from '../../errors';
import { repeated } from '../cells';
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

/** Where "name: value" divides. A colon inside brackets, or within a time or a ratio, does not. */
function colonsIn(text: string): number[] {
  const masked = text.replace(/\([^()]*\)|\[[^[\]]*\]/g, (part) => '_'.repeat(part.length));
  const colons = [...masked.matchAll(/:/g)].map(({ index }) => index);
  return colons.filter((at, nth) => nth === 0 || (text[at + 1] ?? ' ') === ' ');
}

/** "Status: DEAD; Years: 1.2" holds two characteristics, but "drugs: a; b" holds one. */
function partsOf(text: string): string[] {
  const parts = text.split(/;\s*(?![^()]*\))/).filter((part) => part !== '');
  return parts.every((part) => colonsIn(part).length > 0) ? parts : [text];
}

/**
 * One sample's names and values. Where several lines share a name, as in "Patient data: Status: DEAD",
 * that name is only a heading, and the true one follows it.
 */
function pairsOf(texts: string[], headings: Set<string>): [name: string, value: string][] {
  const split = (text: string, at: number): [string, string] => [
    text.slice(0, at).trim(),
    text.slice(at + 1).trim(),
  ];
  return texts.flatMap(partsOf).map((text) => {
    const [first = 0, second] = colonsIn(text);
    if (first === 0) return ['', text];
    const [name, value] = split(text, first);
    if (second === undefined || !headings.has(name)) return [name, value];
    return split(text.slice(first + 1), second - first - 1);
  });
}

/** The names that some sample gives more than once, or that are always followed by a second name. */
function headingsIn(samples: string[][]): Set<string> {
  const pairs = samples.map((texts) => pairsOf(texts, new Set()));
  const headings = new Set(pairs.flatMap((own) => repeated(own.map(([name]) => name))));
  const inner = new Map<string, Set<string>>();
  for (const [name, value] of pairs.flat()) {
    const key = /^(\p{L}[^:]*): /u.exec(value)?.[1] ?? '';
    inner.set(name, (inner.get(name) ?? new Set()).add(key));
  }
  for (const [name, keys] of inner) if (keys.size === 1 && !keys.has('')) headings.add(name);
  return headings;
}

/** Samples need not list the same characteristics, nor in one order, so each cell names its own. */
function characteristics(head: SplitRow[], positions: number[]): CellsOfColumn[] {
  const columns = new Map<string, Cell[]>();
  const put = (name: string, sample: number, value: string) => {
    const cells = columns.get(name) ?? Array<Cell>(positions.length).fill('');
    cells[sample] = cells[sample] === '' ? value : `${cells[sample]}; ${value}`;
    columns.set(name, cells);
  };
  for (const tag of new Set(head.map(({ cells }) => String(cells[0])))) {
    const channel = /^!Sample_characteristics_ch(\d)$/.exec(tag)?.[1];
    if (!channel && !DESCRIPTIVE.test(tag)) continue;
    const lines = head.filter(({ cells }) => cells[0] === tag);
    const samples = positions.map((position) =>
      lines.map(({ cells }) => unquoted(cells[position])).filter(Boolean),
    );
    const headings = headingsIn(samples);
    const suffix = channel === '1' ? '' : ` (channel ${channel})`;
    samples.forEach((texts, sample) => {
      const pairs = channel ? pairsOf(texts, headings) : texts.map((text) => ['', text]);
      for (const [name, value] of pairs)
        put(name ? name + suffix : tag.replace(/^!Sample_|_ch1$/g, ''), sample, value);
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
