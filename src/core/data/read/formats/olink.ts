import { counted, listed } from '../../text';
import { readBody } from '../body';
import { countFilled, detached, isMissing, repeated } from '../cells';
import { quote, type Cell, type Context, type Grid } from '../context';
import { layoutBelow, noData, type Layout, type SplitRow } from '../layout';
import type { MatrixPlan } from '../matrix-plan';
import { Measurements } from '../measurements';
import { namesAssaySummary, simplified } from '../names';
import { chooseNumberStyle } from '../numbers';
import { readMatrixRows, strayWord, type MatrixRows } from '../read-matrix';
import { readTable } from '../read-table';
import { RowStore } from '../row-store';
import { finishAssays, isPoorQuality, isQualityColumn, keepsControls } from './assays';
import { headerWith, type Format } from './format';

const HEADER_ROW = /^(panel|panelversion|assay|uniprot(id)?|olinkid|unit)$/;
const CONTROL_ASSAY = /^(inc|det|ext|amp)(ubation|ection|ension|lification)?[ _](ctrl|control)/i;
const PLATE_COLUMN = /^(plateid|qcwarning|qcdeviation.*)$/;
/** In order of preference. */
const MEASURES = ['NPX', 'Quantified value', 'PCNormalizedNPX'];
/** Columns of a long file that describe an assay or a reading, even where they happen not to vary. */
const NOT_OF_SAMPLES =
  /^(index|olinkid|uniprot(id)?|assay.*|panel.*|block|missingfreq|.*lod|[lu]loq|.*npx|count|unit|quantifiedvalue|normalization|.*version)$/;

/** A protein that is on several panels is told apart by its Olink id, unless it is to be merged. */
function assayNames({ choices }: Context, assays: string[], olinkIds: string[]): string[] {
  const merges = (choices.repeatedFeatures ?? 'keep') !== 'keep';
  const shared = new Set(merges ? [] : repeated(assays));
  return assays.map((assay, at) =>
    shared.has(assay) && olinkIds[at] ? `${assay} (${olinkIds[at]})` : assay,
  );
}

function headerRows(head: SplitRow[]): Map<string, SplitRow> {
  const named = head.slice(0, 12).map((row) => [simplified(String(row.cells[0])), row] as const);
  return new Map(
    named.filter(([name, row]) => HEADER_ROW.test(name) && countFilled(row.cells) > 1),
  );
}

/** The grid as far as the rows that give each assay's limits and share of gaps. */
function untilFooter(context: Context, grid: Grid, after: number): Grid {
  function* rows() {
    const footer: string[] = [];
    for (const row of grid.rows()) {
      const label = row.line > after ? String(row.cells()[0]) : '';
      if (footer.length === 0 && !namesAssaySummary(label)) yield row;
      else if (label !== '') footer.push(quote(label));
    }
    if (footer.length === 0) return;
    context.warn(`left out ${counted(footer.length, 'row')} below the samples: ${listed(footer)}.`);
  }
  return { ...grid, rows };
}

export const olinkWide: Format = {
  id: 'olink-wide',
  description: 'Olink NPX export, one row per sample',
  recognises: ({ head }) => ['assay', 'olinkid'].every((name) => headerRows(head).has(name)),
  read(file) {
    const { context, head, request } = file;
    const header = headerRows(head);
    const cellsOf = (name: string) => header.get(name)?.cells.map(String) ?? [];
    const [assays, olinkIds] = [cellsOf('assay'), cellsOf('olinkid')];
    const after = Math.max(...[...header.values()].map(({ line }) => line));
    const grid = untilFooter(context, file.grid, after);
    const below = head.filter(({ line }) => line > after);
    const end = below.findIndex(({ cells }) => namesAssaySummary(String(cells[0])));
    const columns = [...assays.keys()].filter((at) => at > 0 && assays[at] !== '');
    const isControl = (at: number) => CONTROL_ASSAY.test(assays[at]);
    const isAssay = (at: number) =>
      isControl(at) ||
      (!isMissing(olinkIds[at] ?? '') && !PLATE_COLUMN.test(simplified(assays[at])));
    const names = assayNames(context, assays, olinkIds).with(0, 'SampleID');
    const layout: Layout = { names, after, sample: end < 0 ? below : below.slice(0, end) };
    if (request.as === 'table') return { table: readTable(context, grid, layout) };
    const controls = columns.filter(isControl).map((at) => assays[at]);
    const keepsAll = keepsControls(context, controls, 'control assay');
    const plan: MatrixPlan = {
      idColumn: 0,
      valueColumns: columns.filter((at) => isAssay(at) && (keepsAll || !isControl(at))),
      labelColumns: columns.filter((at) => !isAssay(at)),
      samplesIn: 'rows',
    };
    return finishAssays(file, layout, plan, readMatrixRows(context, grid, layout, plan), assays);
  },
};

interface Assay {
  name: string;
  olinkId: string;
  isControl: boolean;
}

/** One measuring of one sample. */
interface SampleRun {
  id: string;
  line: number;
  /** By assay; undefined where the file has no row. */
  values: (number | undefined)[];
  /** By describing column; null once two rows disagree. */
  descriptions: (Cell | null)[];
}

function describe(run: SampleRun, cells: Cell[], isQuality: boolean[]): void {
  cells.forEach((cell, at) => {
    if (cell === run.descriptions[at]) return;
    // Quality is judged panel by panel, and one warning is enough to flag the sample.
    if (!isQuality[at]) run.descriptions[at] = null;
    else if (isPoorQuality(String(cell))) run.descriptions[at] = cell;
  });
}

function gatherRuns(context: Context, grid: Grid, layout: Layout, measure: number) {
  const { names, sample } = layout;
  const [sampleAt, assayAt, olinkIdAt, typeAt] = ['sampleid', 'assay', 'olinkid', 'assaytype'].map(
    (name) => names.map(simplified).indexOf(name),
  );
  const judged = { name: names[measure], cells: sample.map(({ cells }) => cells[measure] ?? '') };
  const lines = sample.map(({ line }) => line);
  const measurements = new Measurements(context, chooseNumberStyle(context, grid, [judged], lines));
  const describing = [...names.keys()].filter(
    (at) => at !== sampleAt && !NOT_OF_SAMPLES.test(simplified(names[at])),
  );
  const isQuality = describing.map((at) => isQualityColumn(names[at]));
  const assays: Assay[] = [];
  const positions = new Map<string, number>();
  const runsById = new Map<string, SampleRun[]>();
  readBody(context, grid, layout, {
    add(cells, line) {
      const text = (at: number) => detached(String(cells[at] ?? ''));
      const [id, name, olinkId] = [sampleAt, assayAt, olinkIdAt].map(text);
      const key = olinkId || name;
      if (!positions.has(key)) {
        const isControl = CONTROL_ASSAY.test(name) || /ctrl$/i.test(text(typeAt));
        positions.set(key, assays.push({ name: name || olinkId, olinkId, isControl }) - 1);
      }
      const assay = positions.get(key) ?? 0;
      const runs = runsById.get(id) ?? [];
      runsById.set(id, runs);
      const descriptions = describing.map((at) => cells[at]);
      let run = runs.find(({ values }) => values[assay] === undefined);
      if (run) describe(run, descriptions, isQuality);
      else runs.push((run = { id, line, values: [], descriptions }));
      const value = measurements.read(cells[measure], line, names[measure]);
      if (value === null) throw strayWord(context, cells[measure], line, names[measure]);
      run.values[assay] = value;
    },
  });
  const runs = [...runsById.values()].flat();
  const labels = describing.flatMap((column, at) => {
    const cells = runs.flatMap(({ descriptions }) => descriptions[at] ?? []);
    return cells.length === runs.length ? { name: names[column], cells } : [];
  });
  return { assays, runs, labels, measurements };
}

const longHeader = (head: SplitRow[]) =>
  headerWith(head, ['SampleID', ['OlinkID', 'Assay'], MEASURES]);

export const olinkLong: Format = {
  id: 'olink-long',
  description: 'Olink NPX export, one row per sample and assay',
  recognises: ({ head, request }) => request.as !== 'table' && longHeader(head) !== undefined,
  read(file) {
    const { context, grid, head } = file;
    const whole = layoutBelow(head, longHeader(head) ?? head[0]);
    const [measure] = MEASURES.map((name) =>
      whole.names.map(simplified).indexOf(simplified(name)),
    ).filter((at) => at >= 0);
    const { assays, runs, labels, measurements } = gatherRuns(context, grid, whole, measure);
    const controls = assays.filter(({ isControl }) => isControl).map(({ name }) => name);
    const keepsAll = keepsControls(context, controls, 'control assay');
    const kept = [...assays.keys()].filter((at) => keepsAll || !assays[at].isControl);
    if (kept.length === 0) throw noData(context);
    const store = new RowStore(context.name, kept.length);
    for (const { values } of runs) store.add(Float64Array.from(kept, (at) => values[at] ?? NaN));
    const [ids, lines] = [runs.map(({ id }) => id), runs.map(({ line }) => line)];
    const rows: MatrixRows = { ids, lines, labels, store, measurements };
    const symbols = kept.map((at) => assays[at].name);
    const olinkIds = kept.map((at) => assays[at].olinkId);
    const layout = { ...whole, names: ['SampleID', ...assayNames(context, symbols, olinkIds)] };
    const valueColumns = kept.map((_, at) => at + 1);
    const plan: MatrixPlan = { idColumn: 0, valueColumns, labelColumns: [], samplesIn: 'rows' };
    return finishAssays(file, layout, plan, rows, ['', ...symbols]);
  },
};
