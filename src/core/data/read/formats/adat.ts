import { isBlank, isMissing } from '../cells';
import type { Cell } from '../context';
import { noData, type Layout, type SplitRow } from '../layout';
import { damaged } from '../limits';
import type { MatrixPlan } from '../matrix-plan';
import { simplified } from '../names';
import { readMatrixRows } from '../read-matrix';
import { readTable } from '../read-table';
import { finishAssays, keepsControls } from './assays';
import type { Format, OpenFile } from './format';

const TABLE_BEGIN = '^TABLE_BEGIN';
const SAMPLES_JUDGED = 5;
/** The reagents that measure no human protein. */
const CONTROL_TYPE = /hybridization|^non-?(biotin|cleavable|human)|spuriomer|deprecated/i;

interface Top {
  /** The rows that describe the reagents, by simplified name. Each is indented past `header`. */
  reagents: Map<string, Cell[]>;
  /** Names the columns that describe the samples. */
  header: SplitRow;
  sample: SplitRow[];
}

/** Read afresh, since thousands of columns can leave the usual head short of the samples. */
function topOf({ context, grid }: OpenFile): Top {
  const reagents: Top['reagents'] = new Map();
  const below: SplitRow[] = [];
  let begun = false;
  for (const row of grid.rows()) {
    const cells = row.cells();
    if (!begun || isBlank(cells)) begun ||= cells[0] === TABLE_BEGIN;
    else if (below.length === 0 && cells[0] === '') {
      reagents.set(simplified(String(cells.find((cell) => cell !== ''))), cells);
    } else if (below.push({ line: row.line, cells }) > SAMPLES_JUDGED) break;
  }
  if (!begun) throw damaged(context.name, `its table, which follows ${TABLE_BEGIN}, is missing`);
  const [header, ...sample] = below;
  if (sample.length === 0) throw noData(context);
  return { reagents, header, sample };
}

export const adat: Format = {
  id: 'somascan-adat',
  description: 'SomaScan ADAT',
  recognises: ({ head }) => head.slice(0, 3).some(({ cells }) => cells[0] === '^HEADER'),
  read(file) {
    const { context, grid, request } = file;
    const { reagents, header, sample } = topOf(file);
    const seqIds = reagents.get('seqid')?.map(String);
    if (!seqIds) throw damaged(context.name, 'the row that gives each SeqId is missing');
    // One column, empty beside the samples, holds the names of the reagents' rows.
    const divide = seqIds.findIndex((cell) => cell !== '');
    const names = seqIds.map((id, at) => (at > divide ? id : String(header.cells[at] ?? '')));
    const layout: Layout = { names, after: header.line, sample, withoutComments: true };
    if (request.as === 'table') return { table: readTable(context, grid, layout) };

    const columns = [...names.keys()].filter((at) => names[at] !== '');
    const idColumn = names.map(simplified).indexOf('sampleid');
    if (idColumn < 0) throw damaged(context.name, 'the column SampleId is missing');
    const isControl = (at: number) => CONTROL_TYPE.test(String(reagents.get('type')?.[at]));
    const measured = columns.filter((at) => at > divide);
    const controls = measured.filter(isControl).map((at) => names[at]);
    const keepsAll = keepsControls(context, controls, 'control or non-human reagent');
    const plan: MatrixPlan = {
      idColumn,
      valueColumns: measured.filter((at) => keepsAll || !isControl(at)),
      labelColumns: columns.filter((at) => at < divide && at !== idColumn),
      samplesIn: 'rows',
    };
    const symbols = (reagents.get('entrezgenesymbol') ?? reagents.get('target'))?.map((cell) =>
      isMissing(cell) ? '' : String(cell),
    );
    return finishAssays(file, layout, plan, readMatrixRows(context, grid, layout, plan), symbols);
  },
};
