import { rowOf, type Matrix } from '../../numeric/matrix';
import { argMax, mean, present, sum, variance } from '../../numeric/vector';
import { selectFeatures, type FeatureMatrix } from '../dataset';
import { counted, listed } from '../text';
import { numberRepeats, repeated } from './cells';
import { quote, type Context } from './context';
import { dateFromNumber, dateText } from './dates';
import { shareOf } from './names';

/** The gene families that spreadsheets take for dates, by month, with their highest numbers. */
const FAMILIES: Record<number, [prefix: string, highest: number] | undefined> = {
  2: ['FEB', 11],
  3: ['MARCH', 11],
  4: ['APR', 3],
  9: ['SEPT', 15],
  10: ['OCT', 11],
  11: ['NOV', 2],
  12: ['DEC', 2],
};
const MONTHS: Record<string, number | undefined> = {
  feb: 2,
  mar: 3,
  mär: 3,
  mrz: 3,
  apr: 4,
  sep: 9,
  oct: 10,
  okt: 10,
  nov: 11,
  dec: 12,
  dez: 12,
};
const DAY_AND_MONTH = /^(?<day>\d{1,2})[-. /]{1,2}(?<month>\p{L}{3})t?(?:[-/ ]\d{2,4})?$/u;
const MONTH_AND_DAY = /^(?<month>\p{Lu}\p{Ll}{2})[- ](?<day>\d\d)$/u;
const FULL_DATE = /^(\d{4}-\d\d-\d\d|\d{1,2}[/.]\d{1,2}[/.]\d{4})$/;

/** Null for an id that is no date; '' for a date that could have been several symbols. */
function symbolBehind(id: string, amongWords: boolean): string | null {
  const serial = amongWords && /^[34]\d{4}$/.test(id);
  const text = serial ? dateText(dateFromNumber(Number(id))) : id;
  const parts = (
    DAY_AND_MONTH.exec(text) ??
    MONTH_AND_DAY.exec(text) ??
    /^\d{4}-(?<month>\d\d)-(?<day>\d\d)$/.exec(text)
  )?.groups;
  if (!parts) return amongWords && FULL_DATE.test(text) ? '' : null;
  const family = FAMILIES[MONTHS[parts.month.toLowerCase()] ?? Number(parts.month)];
  const number = Number(parts.day);
  if (!family || number < 1 || number > family[1]) return null;
  // 1-Mar was MARCH1 or MARC1, and 1 September 2002 was SEPT1 or, read as a year, SEPT2.
  const twoGenes = family[0] === 'MARCH' && number <= 2;
  if (twoGenes || /^20(0[2-9]|1[0-5])-\d\d-01$/.test(text)) return '';
  return number === 15 ? 'SEP15' : `${family[0]}${number}`;
}

function repairDates(context: Context, ids: string[]): string[] {
  const amongWords = shareOf(ids.slice(0, 1000), (id) => /^\p{L}/u.test(id)) > 0.5;
  const symbols = ids.map((id) => symbolBehind(id, amongWords));
  const dates = ids.filter((_, at) => symbols[at] !== null);
  if (dates.length === 0) return ids;
  const repair = context.choices.repairDateGenes;
  context.understood.repairDateGenes = repair;
  if (!repair) {
    context.warn(
      `a spreadsheet seems to have turned ${counted(dates.length, 'gene symbol')} into dates: ` +
        `${listed(dates.map(quote))}. Choose to repair gene symbols that became dates, or go back to the original file.`,
    );
    return ids;
  }
  const changes = ids.flatMap((id, at) => (symbols[at] ? [`${id} to ${symbols[at]}`] : []));
  if (changes.length > 0)
    context.warn(`repaired ${counted(changes.length, 'gene symbol')}: ${listed(changes)}.`);
  const unsure = ids.filter((_, at) => symbols[at] === '').map(quote);
  if (unsure.length > 0) {
    context.warn(
      `left ${listed(unsure)} unrepaired, because more than one gene symbol gives such a date.`,
    );
  }
  return ids.map((id, at) => symbols[at] || id);
}

const COLLAPSING = {
  highest: 'kept the row with the highest mean',
  'most-variable': 'kept the most variable row',
  first: 'kept the first row',
  mean: 'averaged the rows',
  sum: 'added up the rows',
};

function representative(values: Matrix, rows: number[], rule: keyof typeof COLLAPSING): number {
  if (rows.length === 1 || (rule !== 'highest' && rule !== 'most-variable')) return rows[0];
  const scores = rows.map((row) =>
    (rule === 'highest' ? mean : variance)(present(rowOf(values, row))),
  );
  return rows[argMax(scores.map((score) => (Number.isNaN(score) ? -Infinity : score)))];
}

function collapse(matrix: FeatureMatrix, rule: keyof typeof COLLAPSING): FeatureMatrix {
  const rowsById = new Map<string, number[]>();
  matrix.featureIds.forEach((id, row) => rowsById.get(id)?.push(row) ?? rowsById.set(id, [row]));
  const groups = [...rowsById.values()];
  const collapsed = selectFeatures(
    matrix,
    groups.map((rows) => representative(matrix.values, rows, rule)),
  );
  if (rule !== 'mean' && rule !== 'sum') return collapsed;
  const { columns, values } = matrix.values;
  groups.forEach((rows, group) => {
    if (rows.length === 1) return;
    for (let column = 0; column < columns; column++) {
      const cells = present(rows.map((row) => values[row * columns + column]));
      collapsed.values.values[group * columns + column] =
        rule === 'sum' && cells.length > 0 ? sum(cells) : mean(cells);
    }
  });
  return collapsed;
}

function nameUnnamed(context: Context, ids: string[]): string[] {
  const unnamed = ids.filter((id) => id === '').length;
  if (unnamed === 0) return ids;
  context.warn(
    `named ${counted(unnamed, 'feature')} without an id by position, such as "unnamed ${ids.indexOf('') + 1}".`,
  );
  return ids.map((id, at) => id || `unnamed ${at + 1}`);
}

/** Leaves every feature with an id of its own. */
export function tidyFeatures(context: Context, read: FeatureMatrix): FeatureMatrix {
  const featureIds = nameUnnamed(context, repairDates(context, read.featureIds));
  const matrix = {
    ...read,
    featureIds,
    ...(read.symbols && { symbols: repairDates(context, read.symbols) }),
  };
  const repeats = repeated(featureIds);
  if (repeats.length === 0) return matrix;
  const rule = context.choices.repeatedFeatures ?? 'keep';
  context.understood.repeatedFeatures = rule;
  const found = `found ${counted(repeats.length, 'repeated feature id')} (${listed(repeats.map(quote), 3)})`;
  if (rule !== 'keep') {
    context.warn(`${found}, and ${COLLAPSING[rule]} of each.`);
    return collapse(matrix, rule);
  }
  context.warn(
    `${found}. Every row was kept and the duplicates numbered; choose a rule for repeated features to collapse them.`,
  );
  return { ...matrix, featureIds: numberRepeats(featureIds) };
}
