import { quantile } from '../../numeric/vector';
import { InputError } from '../errors';
import { counted } from '../text';
import {
  countFilled,
  detached,
  isBlank,
  isComment,
  isHashed,
  isMetadata,
  mostCommon,
} from './cells';
import { quote, type Cell, type Context, type Grid } from './context';
import { LIMITS, tooLarge } from './limits';
import { namesIds, shareOf } from './names';
import { isWhole, isWord, looksNumeric } from './numbers';

export interface SplitRow {
  line: number;
  cells: Cell[];
}

export interface Layout {
  /** One per column; '' where the file gives none. */
  names: string[];
  /** The data begins below this line. */
  after: number;
  /** The first rows of data, from which the columns are judged. */
  sample: SplitRow[];
  /** The format has no comments among its data. */
  withoutComments?: boolean;
}

const HEAD = { rows: 1000, cells: 100_000, fewestRows: 12, comments: 5000 };
const COLUMNS_JUDGED = 200;
const UNIT =
  /^([([].*[)\]]|%|-|°[CF]|units?|[kmµμunpfd]?(g|l|m|mol|M|s|IU|U)|.{1,8}\/(.?[lL]|k?g|m.{0,2}|h|s|day)|cm|mmHg|min|h|d|y|yrs?|(hour|day|week|month|year)s?|a\.?u\.?|counts?|n|text|date)$/i;

/** The first rows that are not blank. */
export function headOf(context: Context, grid: Grid): SplitRow[] {
  const head: SplitRow[] = [];
  const wanted = context.choices.headerRow ?? 0;
  let [rows, comments, metadata] = [0, 0, 0];
  let cellCount = 0;
  for (const row of grid.rows()) {
    const cells = row.cells();
    if (cells.length > LIMITS.columns) {
      throw tooLarge(context.name, LIMITS.columns, 'columns', 'Keep fewer columns in the file.');
    }
    if (isBlank(cells)) continue;
    if (isMetadata(cells[0]) && row.line !== wanted && ++metadata > HEAD.comments) continue;
    head.push({ line: row.line, cells });
    const isNote = isMetadata(cells[0]) || (isComment(cells[0]) && ++comments < HEAD.comments);
    if (row.line < wanted || isNote) continue;
    cellCount += cells.length;
    if (++rows >= HEAD.rows || (cellCount > HEAD.cells && rows >= HEAD.fewestRows)) break;
  }
  if (head.length === 0) throw new InputError('empty-file', `${context.name} is empty.`);
  return head;
}

export function noData(context: Context): InputError {
  const message = `${context.name} has no rows of data below its column names.`;
  return new InputError('no-data', message);
}

/** Columns with more numbers than words. */
function numericColumns(rows: SplitRow[]): number[] {
  const width = Math.min(COLUMNS_JUDGED, Math.max(0, ...rows.map(({ cells }) => cells.length)));
  return [...Array(width).keys()].filter((column) => {
    const cells = rows.slice(0, 100).map((row) => row.cells[column] ?? '');
    return cells.some(looksNumeric) && shareOf(cells, looksNumeric) >= shareOf(cells, isWord);
  });
}

function isUnitsRow(cells: Cell[]): boolean {
  const filled = cells.filter((cell) => cell !== '');
  return !filled.some(looksNumeric) && shareOf(filled, (cell) => UNIT.test(String(cell))) > 0.6;
}

/** Sample names can be numbers, but then they are whole and distinct, or have an id column. */
function couldBeNames(context: Context, { line, cells }: SplitRow, width: number): boolean {
  const [corner, ...rest] = cells.map(String);
  if (namesIds(corner) || cells.length === width - 1) return true;
  const names = rest.filter((name) => name !== '');
  const rising = names.every((name, at) => at === 0 || Number(name) > Number(names[at - 1]));
  if (names.length <= 3 || !rising || /\d/.test(corner) || !names.every(isWhole)) return false;
  context.warn(`the numbers in row ${line} were read as the column names.`);
  return true;
}

/** Group names repeat and export details are short, so the header has the most distinct names. */
function likeliestNames(rows: SplitRow[]): SplitRow | undefined {
  const candidates = rows.filter((row, at) => at === 0 || !isUnitsRow(row.cells));
  const distinct = ({ cells }: SplitRow) => new Set(cells.slice(1).filter(Boolean)).size;
  const most = Math.max(...candidates.map(distinct));
  const startsWithIds = ({ cells }: SplitRow) => cells[0] !== '' && namesIds(String(cells[0]));
  return (
    candidates.find((row) => startsWithIds(row) && distinct(row) > most / 2) ??
    candidates.find((row) => distinct(row) === most)
  );
}

/** As in QIIME's "#SampleID", when the first row without a # has an id where the name would be. */
function hashedHeader(head: SplitRow[], first: SplitRow): SplitRow | undefined {
  const startsWithIdName = ({ cells }: SplitRow) => {
    const name = String(cells[0]).replace(/^#\s*/, '');
    return name !== '' && namesIds(name);
  };
  if (first.cells[0] === '' || startsWithIdName(first)) return undefined;
  return head.findLast(
    (row) =>
      row.line < first.line &&
      isHashed(row.cells[0]) &&
      startsWithIdName(row) &&
      countFilled(row.cells) === first.cells.length,
  );
}

/** The header is among the rows that have words where those below them have numbers. */
function findHeader(context: Context, head: SplitRow[]): SplitRow {
  const plain = head.filter(({ cells }) => !isComment(cells[0]));
  const rows = plain.length > 1 ? plain : head;
  const usual = quantile(
    rows.map(({ cells }) => countFilled(cells)),
    0.75,
  );
  const isDetail = (cells: Cell[]) => countFilled(cells) === 2 && String(cells[0]).endsWith(':');
  const wide = rows.filter(({ cells }) => {
    const unnamedIds = cells.length === 2 && cells[0] === '';
    return (countFilled(cells) > usual / 2 || unnamedIds) && !isDetail(cells);
  });
  const numeric = numericColumns(wide.slice(1));
  const share = ({ cells }: SplitRow, test: (cell: Cell) => boolean) =>
    shareOf(numeric, (column) => test(cells[column] ?? ''));
  const firstData = wide.find(
    (row) =>
      countFilled(row.cells) >= 0.75 * usual && share(row, looksNumeric) > share(row, isWord),
  );
  const first = wide[0] ?? rows[0];
  if (!firstData) return hashedHeader(head, first) ?? first;
  const above = wide.filter((row) => row.line < firstData.line && share(row, isWord) > 0);
  const header = likeliestNames(above);
  if (header) return header;

  const comment =
    hashedHeader(head, firstData) ??
    head.findLast((row) => row.line < firstData.line && isComment(row.cells[0]));
  if (comment && comment.cells.length > 1 && countFilled(comment.cells) >= usual) return comment;
  if (couldBeNames(context, firstData, wide.at(-1)?.cells.length ?? 0)) return firstData;
  const shown = quote(firstData.cells.slice(0, 4).join(', '));
  const message =
    `${context.place(firstData.line)} (${shown}) looks like data, not column names. ` +
    'Say which row holds the names, or 0 if none does.';
  throw context.question('which-header', message, 'headerRow');
}

/** The layout below a known header. */
export function layoutBelow(head: SplitRow[], header: SplitRow): Layout {
  const names = header.cells.map((cell) => detached(String(cell)));
  names[0] = names[0].replace(/^#\s*(?=\S)/, '');
  const below = head.filter(({ line }) => line > header.line);
  const rows = below.filter(({ cells }) => cells.length > 1 || names.length === 1);
  // R leaves the column of row names out of the header.
  const longer = rows.filter(({ cells }) => cells.length === names.length + 1);
  const shifted =
    longer.length > rows.length / 2 && longer.some(({ cells }) => cells.at(-1) !== '');
  if (shifted) names.unshift('');
  while (
    names.length > 1 &&
    names.at(-1) === '' &&
    !rows.some(({ cells }) => (cells[names.length - 1] ?? '') !== '')
  ) {
    names.pop();
  }
  return { names, after: header.line, sample: rows };
}

function withoutHeader(head: SplitRow[]): Layout {
  const sample = head.filter(({ cells }) => !isComment(cells[0]));
  const width = mostCommon(sample.map(({ cells }) => cells.length)) ?? 0;
  const names = Array.from({ length: width }, (_, at) => `column ${at + 1}`);
  return { names, after: 0, sample };
}

/** An unquoted decimal comma in a comma-separated file looks just like R's short header. */
function checkShift(context: Context, grid: Grid, header: SplitRow, layout: Layout): void {
  if (layout.names[0] !== '' || header.cells[0] === '') return;
  const idsMoved =
    namesIds(layout.names[1]) &&
    layout.sample.every(({ cells }) => isWord(cells[0]) && !isWord(cells[1] ?? ''));
  if (grid.separator === ',' && idsMoved) {
    throw new InputError(
      'uneven-rows',
      `${context.name}: the rows have one cell more than the column names. If the numbers have ` +
        'decimal commas, save the file with semicolons or tabs between the columns.',
    );
  }
  context.warn(
    'the header is one cell short, as R writes it, so the first column was read as ids.',
  );
}

export function findLayout(context: Context, grid: Grid, head: SplitRow[]): Layout {
  if (grid.declared) {
    const names = grid.declared.map(({ name }) => name);
    return { names, after: 0, sample: head.filter(({ line }) => line > 0) };
  }
  const { headerRow } = context.choices;
  context.understood.headerRow = headerRow;
  if (headerRow === 0) return withoutHeader(head);
  const header =
    headerRow === null ? findHeader(context, head) : head.find(({ line }) => line === headerRow);
  if (!header) {
    const message = `${context.place(headerRow ?? 0)} is empty. Say which row holds the column names.`;
    throw context.question('which-header', message, 'headerRow');
  }
  context.understood.headerRow = header.line;
  const skipped = head.filter(({ line, cells }) => line < header.line && !isComment(cells[0]));
  if (skipped.length > 0 && headerRow === null) {
    const first = quote(skipped[0].cells.find((cell) => cell !== '') ?? '');
    context.warn(
      `skipped ${counted(skipped.length, 'row')} above the column names, starting with ${first}.`,
    );
  }
  const layout = layoutBelow(head, header);
  checkShift(context, grid, header, layout);
  const [next, ...rest] = layout.sample;
  if (
    next &&
    isUnitsRow(next.cells) &&
    numericColumns(rest).some((column) => isWord(next.cells[column] ?? ''))
  ) {
    context.warn(`skipped row ${next.line}, which holds units.`);
    return { ...layout, after: next.line, sample: rest };
  }
  // pandas can give the name of the id column a row of its own.
  const idName = next && countFilled(next.cells) === 1 ? String(next.cells[0]) : '';
  if (layout.names[0] !== '' || idName === '' || !namesIds(idName)) return layout;
  return { names: [idName, ...layout.names.slice(1)], after: next.line, sample: rest };
}
