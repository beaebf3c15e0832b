import { InputError } from '../errors';
import { listed } from '../text';
import { isMissingNumber } from './cells';
import { quote, type Cell, type Context } from './context';
import { looksLikeDate } from './dates';
import type { Layout } from './layout';
import {
  describesFeatures,
  describesSamples,
  FEATURE_ID,
  namesEitherSide,
  namesFeatures,
  namesIds,
  namesOnlyIds,
  namesSamples,
  ROW_NUMBERS,
  shareOf,
  stemOf,
} from './names';
import { countsRows, isWhole, isWord, looksNumeric } from './numbers';
import { chooseOrientation, FEWEST_JUDGED } from './orientation';
import { columnsOffScale } from './off-scale';

/** Which columns of the file are what. */
export interface MatrixPlan {
  /** Null when the rows have no names. */
  idColumn: number | null;
  valueColumns: number[];
  /** Columns that describe the rows. */
  labelColumns: number[];
  samplesIn: 'rows' | 'columns';
}

const ROWS_JUDGED = 200;
/** A column of classes has no more codes than this. */
const MOST_CODES = 10;

function cellsOf({ sample }: Layout, column: number): Cell[] {
  return sample.slice(0, ROWS_JUDGED).map(({ cells }) => cells[column] ?? '');
}

function holdsWords(layout: Layout, column: number): boolean {
  const cells = cellsOf(layout, column);
  const words = cells.filter(isWord);
  const numbers = cells.filter(looksNumeric).length;
  // One word over and over among numbers, such as "Undetermined", stands for a failed measurement.
  return words.length > numbers && (numbers === 0 || new Set(words).size > 1);
}

function holdsNumericIds(layout: Layout, column: number): boolean {
  const name = layout.names[column];
  return namesOnlyIds(name) || (namesIds(name) && cellsOf(layout, column).every(isWhole));
}

function numbersRows(layout: Layout, column: number): boolean {
  return column < 2 && countsRows(cellsOf(layout, column)) && !/\d/.test(layout.names[column]);
}

/** Such as a column "cluster" of 1, 2 and 3, beside the samples. */
function holdsCodes(layout: Layout, column: number): boolean {
  if (!namesEitherSide(layout.names[column])) return false;
  const cells = cellsOf(layout, column);
  return cells.every(isWhole) && new Set(cells).size <= Math.min(MOST_CODES, cells.length / 3);
}

function columnNamed(
  context: Context,
  layout: Layout,
  name: string,
  option: 'featureColumn' | 'annotationColumns' | 'measurementColumns',
): number {
  if (layout.names.includes(name)) return layout.names.indexOf(name);
  const message = `${context.name} has no column ${quote(name)}. Its columns are ${listed(layout.names.map(quote), 12)}.`;
  throw context.question('no-such-column', message, option);
}

function findIdColumn(context: Context, layout: Layout): number | null {
  const { featureColumn } = context.choices;
  if (featureColumn !== null) return columnNamed(context, layout, featureColumn, 'featureColumn');
  const { names } = layout;
  const first = names.findIndex(
    (name, at) => name !== '' || cellsOf(layout, at).some((cell) => cell !== ''),
  );
  if (first < 0 || holdsWords(layout, first)) return Math.max(0, first);
  const cells = cellsOf(layout, first);
  // R and pandas save row numbers in a first column, before the ids.
  const next = first + 1;
  const idsFollow = holdsWords(layout, next) || (!!names[next] && holdsNumericIds(layout, next));
  if (ROW_NUMBERS.test(names[first]) && countsRows(cells) && idsFollow) return next;
  if (holdsNumericIds(layout, first)) return first;
  const named = names.findIndex((name, at) => namesIds(name) && holdsWords(layout, at));
  if (named >= 0) return named;
  const wholeAndDistinct =
    cells.every((cell) => /^\d+$/.test(String(cell))) && new Set(cells).size > 0.9 * cells.length;
  if (wholeAndDistinct && stemOf(names[first]) !== stemOf(names[next] ?? '')) return first;
  const worded = names.findIndex((_, at) => holdsWords(layout, at));
  return worded >= 0 ? worded : null;
}

export function planMatrix(
  context: Context,
  layout: Layout,
  knownSampleIds: readonly string[] = [],
): MatrixPlan {
  const { names } = layout;
  const idColumn = findIdColumn(context, layout);
  const isGuess = idColumn !== null && !holdsWords(layout, idColumn) && !namesIds(names[idColumn]);
  if (isGuess && context.choices.featureColumn === null) {
    context.warn(`the numbers in ${quote(names[idColumn])} were read as ids, not as measurements.`);
  }
  const samplesIn = chooseOrientation(context, layout, idColumn, knownSampleIds);
  const { annotationColumns, measurementColumns } = context.choices;
  const [excluded, included] = (['annotationColumns', 'measurementColumns'] as const).map(
    (option) => context.choices[option].map((name) => columnNamed(context, layout, name, option)),
  );
  const describesRows = (name: string) =>
    samplesIn === 'rows'
      ? describesSamples(name) || (name !== '' && namesOnlyIds(name))
      : describesFeatures(name);
  const others = [...names.keys()].filter((at) => at !== idColumn);
  const seemsLabel = (at: number) =>
    describesRows(names[at]) ||
    holdsWords(layout, at) ||
    holdsCodes(layout, at) ||
    (ROW_NUMBERS.test(names[at]) && idColumn !== null && at < idColumn) ||
    (layout.sample.length >= FEWEST_JUDGED && numbersRows(layout, at));
  const labels = new Set(
    others.filter((at) => excluded.includes(at) || (!included.includes(at) && seemsLabel(at))),
  );
  const unlabelled = () => others.filter((at) => !labels.has(at));
  // Features may each have a unit of their own, but samples share one.
  if (samplesIn === 'columns')
    for (const at of columnsOffScale(context, layout, unlabelled(), included)) labels.add(at);
  const labelColumns = others.filter((at) => labels.has(at));
  const valueColumns = unlabelled();
  if (valueColumns.length === 0 && context.understood.valueLabels === 'labels') {
    const message = `${context.name} has only labelled values. To use it as a matrix, read them as codes.`;
    throw context.question('no-numbers', message, 'valueLabels');
  }
  if (valueColumns.length === 0) {
    const hint =
      names.length === 1 ? ' Only one column was found: check what separates the columns.' : '';
    const remedy = names.length === 1 ? { option: 'delimiter' } : undefined;
    throw new InputError(
      'no-numbers',
      `${context.name} has no columns of measurements, so it cannot be a matrix.${hint}`,
      remedy,
    );
  }
  context.offer('featureColumn', names.slice(0, 50).filter(Boolean));
  context.understood.featureColumn = (idColumn !== null && names[idColumn]) || null;
  context.understood.annotationColumns = annotationColumns;
  context.understood.measurementColumns = measurementColumns;
  context.understood.samplesIn = samplesIn;
  return { idColumn, valueColumns, labelColumns, samplesIn };
}

/** A matrix has one row per id and one kind of number; a table has visits, dates or categories. */
export function looksLikeMatrix(context: Context, layout: Layout): boolean {
  const { samplesIn, featureColumn, repeatedFeatures } = context.choices;
  if (samplesIn ?? featureColumn ?? repeatedFeatures) return true;
  const { names } = layout;
  const idColumn = findIdColumn(context, layout);
  const others = [...names.keys()].filter(
    (at) => at !== idColumn && names[at] !== '' && !describesFeatures(names[at]),
  );
  const worded = others.filter((at) => holdsWords(layout, at));
  if (worded.length === others.length) return false;
  const otherNames = others.map((at) => names[at]);
  const ids =
    idColumn === null ? [] : cellsOf(layout, idColumn).filter((id) => !isMissingNumber(id));
  const repeats = new Set(ids).size < 0.7 * ids.length;
  if (otherNames.some(namesSamples) || (repeats && otherNames.some(describesSamples))) return false;
  const corner = idColumn === null ? null : names[idColumn];
  if (corner !== null && namesFeatures(corner)) return worded.length <= others.length / 2;
  if (worded.length > 0 || otherNames.some(describesSamples)) {
    const mostlyNumbers = worded.length < others.length / 2;
    return mostlyNumbers && shareOf(ids, (id) => FEATURE_ID.test(String(id))) > 0.5;
  }
  if (repeats || shareOf(ids, looksLikeDate) > 0.5) return false;
  const areWords = shareOf(otherNames, (name) => /^\p{L}\p{Ll}\D*$/u.test(name)) > 0.5;
  return corner === '' || !areWords || others.length > 50;
}
