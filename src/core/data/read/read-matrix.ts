import { rowOf } from '../../numeric/matrix';
import type { FeatureMatrix } from '../dataset';
import { InputError } from '../errors';
import { textColumn, type Table } from '../table';
import { counted, listed } from '../text';
import { readBody } from './body';
import { detached, isMissing, repeated } from './cells';
import { typedTable } from './columns';
import { quote, type Cell, type Context, type Grid } from './context';
import { tidyFeatures } from './features';
import { noData, type Layout, type SplitRow } from './layout';
import { LIMITS, tooLarge } from './limits';
import { checkMagnitudes } from './magnitudes';
import type { MatrixPlan } from './matrix-plan';
import { Measurements } from './measurements';
import { namesEntrez, namesSymbols, shareOf, startOfSummary } from './names';
import { chooseNumberStyle, looksNumeric, type CellsOfColumn } from './numbers';
import { RowStore } from './row-store';
import { LABEL, RowScanner, SKIP } from './scan';
import { warnOfGapCodes } from './gap-codes';

/** The rows of a matrix file as they were read. */
export interface MatrixRows {
  ids: string[];
  lines: number[];
  /** One per label column of the plan. */
  labels: { name: string; cells: Cell[] }[];
  store: RowStore;
  measurements: Measurements;
}

export interface MatrixReading {
  matrix: FeatureMatrix;
  clinical: Table | null;
}

/** What HTSeq and STAR write among the genes. */
const UNASSIGNED_READS =
  /^(__(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)|N_(unmapped|multimapping|noFeature|ambiguous))$/;
const MOST_FOOTER_ROWS = 8;
const PROJECTED_FROM_CELLS = 5e6;

export function strayWord(context: Context, cell: Cell, line: number, column: string): InputError {
  const problem = `${context.place(line, column)}: ${quote(cell)} is not a number`;
  if (looksNumeric(cell)) {
    const message = `${problem} with a decimal ${context.understood.decimal}. Correct it, or say which decimal mark the file uses.`;
    return context.question('not-a-number', message, 'decimal');
  }
  const cause = /^[-+]?inf(inity)?$/i.test(String(cell)) ? ' (the logarithm of 0 gives -Inf)' : '';
  const message = `${problem}${cause}. Correct it, leave the cell empty, or name it as a code for a missing value.`;
  return new InputError('not-a-number', message, { option: 'missingCodes' });
}

/** The share read so far foretells the total, so that a huge file is refused at its start. */
function checkSize(context: Context, cells: number): void {
  const projected = cells < PROJECTED_FROM_CELLS ? 0 : cells / context.fraction;
  if (cells <= LIMITS.matrixCells && projected <= 1.25 * LIMITS.matrixCells) return;
  throw tooLarge(
    context.name,
    LIMITS.matrixCells,
    'values',
    'Keep fewer features or samples in the file.',
  );
}

export function readMatrixRows(
  context: Context,
  grid: Grid,
  layout: Layout,
  plan: MatrixPlan,
): MatrixRows {
  const { names, sample } = layout;
  const { idColumn, valueColumns, labelColumns } = plan;
  const judged = valueColumns
    .slice(0, 5000)
    .map((at) => ({ name: names[at], cells: sample.map(({ cells }) => cells[at] ?? '') }));
  const style = chooseNumberStyle(
    context,
    grid,
    judged,
    sample.map(({ line }) => line),
  );
  const rows: MatrixRows = {
    ids: [],
    lines: [],
    labels: labelColumns.map((at) => ({ ...grid.declared?.[at], name: names[at], cells: [] })),
    store: new RowStore(context.name, valueColumns.length),
    measurements: new Measurements(context, style),
  };
  const values = new Float64Array(valueColumns.length);
  const keep = (cells: Cell[], line: number) => {
    rows.ids.push(idColumn === null ? '' : detached(String(cells[idColumn])));
    rows.lines.push(line);
    labelColumns.forEach((column, at) => rows.labels[at].cells.push(cells[column]));
    rows.store.add(values);
    checkSize(context, rows.store.count * values.length);
  };

  const roles = new Int32Array(names.length).fill(SKIP);
  valueColumns.forEach((column, at) => (roles[column] = at));
  for (const column of [idColumn ?? [], labelColumns].flat()) roles[column] = LABEL;
  const scanner = new RowScanner(
    roles,
    grid.separator ?? '',
    style.decimal === 'comma' ? ',' : '.',
  );
  readBody(context, grid, layout, {
    addQuickly({ text, line }) {
      if (text === null || !scanner.scan(text, values)) return false;
      for (const code of rows.measurements.missingNumbers) {
        for (let at = 0; at < values.length; at++) if (values[at] === code) values[at] = NaN;
      }
      keep(scanner.labels, line);
      return true;
    },
    add(cells, line) {
      valueColumns.forEach((column, at) => {
        const value = rows.measurements.read(cells[column], line, names[column]);
        if (value === null) throw strayWord(context, cells[column], line, names[column]);
        values[at] = value;
      });
      keep(cells, line);
    },
  });
  if (rows.ids.length === 0) throw noData(context);
  return rows;
}

/** A few rows set off by a gap, with words where every sample above has a numbered id. */
function startOfFooter({ ids, lines }: MatrixRows): number {
  const start = lines.findLastIndex((line, row) => row > 0 && line > lines[row - 1] + 1);
  const footer = ids.slice(Math.max(0, start));
  const isNumbered = (id: string) => /\d/.test(id);
  const isShort = footer.length <= Math.min(MOST_FOOTER_ROWS, start / 2);
  const standsApart = ids.slice(0, start).every(isNumbered) && !footer.some(isNumbered);
  return isShort && standsApart ? start : ids.length;
}

function measuredRows(context: Context, rows: MatrixRows, plan: MatrixPlan): boolean[] {
  const { ids } = rows;
  const footer = plan.samplesIn === 'rows' ? startOfFooter(rows) : ids.length;
  if (footer < startOfSummary(ids)) context.understood.keepFlagged = context.choices.keepFlagged;
  const end = Math.min(startOfSummary(ids), context.choices.keepFlagged ? ids.length : footer);
  const isSummary = (id: string, row: number) => row >= end || UNASSIGNED_READS.test(id);
  const summaries = ids.filter(isSummary).map(quote);
  if (summaries.length > 0) {
    context.warn(`left out ${counted(summaries.length, 'summary row')}: ${listed(summaries)}.`);
  }
  return ids.map((id, row) => !isSummary(id, row));
}

function filledColumns(context: Context, store: RowStore, names: string[]): number[] {
  let empty = [...names.keys()];
  for (const row of store.rows()) {
    empty = empty.filter((column) => Number.isNaN(row[column]));
    if (empty.length === 0) break;
  }
  if (empty.length === names.length) {
    throw new InputError(
      'no-numbers',
      `${context.name} holds no values: every measurement is missing.`,
    );
  }
  const named = empty
    .map((column) => names[column])
    .filter(Boolean)
    .map(quote);
  if (named.length > 0)
    context.warn(`left out ${counted(named.length, 'column')} with no values: ${listed(named)}.`);
  const dropped = new Set(empty);
  return [...names.keys()].filter((column) => !dropped.has(column));
}

function checkSampleIds(
  context: Context,
  ids: string[],
  placeOf: (sample: number) => string,
): void {
  if (ids.includes('')) {
    throw new InputError(
      'unnamed-sample',
      `${context.name}, ${placeOf(ids.indexOf(''))} has values but no sample name. Name it or remove it.`,
    );
  }
  const [again] = repeated(ids);
  if (again === undefined) return;
  throw new InputError(
    'repeated-samples',
    `${context.name}: the sample ${quote(again)} appears more than once, in ${placeOf(ids.indexOf(again))} ` +
      `and ${placeOf(ids.lastIndexOf(again))}. Give each sample its own name, or remove the duplicate.`,
  );
}

/** GTEx and many other GCT files keep the symbol in the description. */
function symbolsAmong(labels: CellsOfColumn[]): string[] | undefined {
  const isSymbol = (cell: Cell) => /^[A-Z][\w.-]{1,19}$/.test(String(cell)) && !isMissing(cell);
  const column =
    labels.find(({ name }) => namesSymbols(name)) ??
    labels.find(({ name, cells }) => /^description$/i.test(name) && shareOf(cells, isSymbol) > 0.8);
  return column?.cells.map((cell) => (isMissing(cell) ? '' : String(cell)));
}

/** The clinical table that a matrix file carries. */
export function ownClinical(
  context: Context,
  grid: Grid,
  ids: string[],
  columns: CellsOfColumn[],
  lines: number[],
): Table | null {
  if (columns.length === 0) return null;
  const { decimal } = context.understood;
  const table = typedTable(context, grid, columns, lines);
  context.understood.decimal = decimal;
  const idName = table.columns.some(({ name }) => name === 'sample') ? 'sample id' : 'sample';
  return { ...table, columns: [textColumn(idName, ids), ...table.columns] };
}

export interface Finishing {
  /** False for each row to leave out. */
  keeps?: boolean[];
  /** Rows above the values that describe the samples. */
  annotations?: SplitRow[];
  /** With samples in rows: the gene symbol of each column of the layout. */
  symbols?: string[];
}

export function finishMatrix(
  context: Context,
  grid: Grid,
  layout: Layout,
  plan: MatrixPlan,
  rows: MatrixRows,
  finishing: Finishing = {},
): MatrixReading {
  const keeps = finishing.keeps ?? measuredRows(context, rows, plan);
  if (!keeps.includes(true)) throw noData(context);
  const kept = <Item>(items: Item[]) => items.filter((_, row) => keeps[row]);
  const filled = filledColumns(
    context,
    rows.store,
    plan.valueColumns.map((at) => layout.names[at]),
  );
  const columns = filled.map((at) => plan.valueColumns[at]);
  const lines = kept(rows.lines);
  const down = plan.idColumn === null ? lines.map((_, row) => `row ${row + 1}`) : kept(rows.ids);
  if (plan.idColumn === null) context.warn('no column names the rows, so they were numbered.');
  const across = columns.map((at) => layout.names[at]);
  const turned = plan.samplesIn === 'rows';
  const [featureIds, sampleIds] = turned ? [across, down] : [down, across];
  checkSampleIds(context, sampleIds, (at) =>
    turned ? `row ${lines[at]}` : `column ${columns[at] + 1}`,
  );

  const values = rows.store.assemble(keeps, filled, turned);
  if (rows.measurements.hasUnknownLimits) {
    for (let row = 0; row < values.rows; row++)
      rows.measurements.fillUnknownLimits(rowOf(values, row));
  }
  rows.measurements.report();
  checkMagnitudes(context, values, (row, column) => {
    const [down, across] = turned ? [column, row] : [row, column];
    const id = turned ? sampleIds[down] : featureIds[down];
    return `${context.place(lines[down], layout.names[columns[across]])} (${quote(id)})`;
  });
  warnOfGapCodes(context, values.values);
  const labels = rows.labels
    .filter(({ name }) => name !== '')
    .map((column) => ({ ...column, cells: kept(column.cells) }));
  const symbols = turned
    ? finishing.symbols && columns.map((at) => finishing.symbols?.[at] ?? '')
    : symbolsAmong(labels);
  const entrez = turned ? undefined : labels.find(({ name }) => namesEntrez(name));
  const matrix = tidyFeatures(context, {
    name: context.name,
    featureIds,
    sampleIds,
    values,
    ...(symbols && { symbols }),
    ...(entrez && { entrezIds: entrez.cells.map((cell) => (isMissing(cell) ? '' : String(cell))) }),
  });
  if (turned) return { matrix, clinical: ownClinical(context, grid, sampleIds, labels, lines) };
  const { annotations = [] } = finishing;
  const described = annotations.map(({ line, cells }) => ({
    name: String(cells[plan.idColumn ?? 0]) || `row ${line}`,
    cells: columns.map((at) => cells[at] ?? ''),
  }));
  const at = sampleIds.map(() => annotations[0]?.line ?? 0);
  return { matrix, clinical: ownClinical(context, grid, sampleIds, described, at) };
}
