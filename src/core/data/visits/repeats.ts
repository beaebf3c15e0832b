// Why a subject has several rows at one time: often the table holds several measurements.
import { columnOf } from '../../numeric/matrix';
import { mean, ranks, sum } from '../../numeric/vector';
import { InputError } from '../errors';
import { rowsByKey } from '../merge-rows';
import { quote } from '../read/context';
import { levelsOf, type Column, type Table } from '../table';
import { listed } from '../text';
import { visitOptions } from './options';
import type { Records } from './records';

const NAMES_MEASURES =
  /^(param(eter)?|[a-z]{0,3}test|analyte|assay|(bio)?marker|measure(ment)?|variable|item|scale|questionnaire|endpoint|component)[\s_.]?(cd|code|name|n|id|type)?$/i;
/** A column tells rows apart when it differs within this share of the repeated visits. */
const MOSTLY = 0.8;
/** Rows are on different scales when their kind explains this share of the variation in ranks. */
const OWN_SCALES = 0.5;
/** With fewer rows of each kind, the column numbers the rows or is itself a measurement. */
const ROWS_PER_KIND = 3;

interface Distinction {
  column: Column;
  /** The rows hold different measurements, to judge by the column's name or by their scales. */
  isMeasure: boolean;
}

function hasOwnScales({ cells }: Column, { rows, values }: Records, records: number[]): boolean {
  const first = columnOf(values, 0);
  const ranked = ranks(records.map((record) => first[record] || 0));
  const centre = mean(ranked);
  const kinds = [...rowsByKey(records.map((record) => cells[rows[record]])).values()];
  const between = kinds.map(
    (own) => own.length * (mean(own.map((at) => ranked[at])) - centre) ** 2,
  );
  const isEnough = kinds.every((own) => own.length >= ROWS_PER_KIND);
  return isEnough && sum(between) > OWN_SCALES * sum(ranked.map((rank) => (rank - centre) ** 2));
}

/** The column that best tells apart the records within each of `repeats`. */
function distinctionOf(table: Table, records: Records, repeats: number[][]): Distinction | null {
  const differs = ({ cells }: Column, own: number[]) =>
    new Set(own.map((record) => cells[records.rows[record]]).filter(Boolean)).size > 1;
  const candidates = table.columns
    .filter(({ name }) => !records.usedColumns.includes(name))
    .map((column) => ({
      column,
      isNamed: NAMES_MEASURES.test(column.name),
      kinds: new Set(column.cells).size,
    }))
    .filter(({ isNamed, kinds }) => isNamed || kinds * ROWS_PER_KIND <= table.lines.length)
    .filter(
      ({ column }) =>
        repeats.filter((own) => differs(column, own)).length >= MOSTLY * repeats.length,
    );
  const isText = ({ column }: (typeof candidates)[number]) => +(column.type === 'text');
  const [best] = candidates.sort(
    (a, b) => +b.isNamed - +a.isNamed || isText(b) - isText(a) || a.kinds - b.kinds,
  );
  if (!best) return null;
  const { column, isNamed } = best;
  return { column, isMeasure: isNamed || hasOwnScales(column, records, repeats.flat()) };
}

const withKinds = (column: Column): string =>
  `${quote(column.name)} (${listed(levelsOf(column).map(({ value }) => value))})`;

const keepOne = (column: Column): string =>
  `keep only its rows, by a condition such as ${column.name}=${levelsOf(column)[0].value}`;

/** `repeats` lists, for every visit that has several, its records. */
export function askAboutRepeats(
  table: Table,
  records: Records,
  repeats: number[][],
  ids: (string | null)[],
): InputError {
  const rows = repeats[0].map((record) => records.rows[record]);
  const problem =
    `${table.name}, rows ${listed(rows.map((row) => String(table.lines[row])))}: subject ` +
    `"${ids[rows[0]]}" has ${rows.length} visits at the same time.`;
  const found = distinctionOf(table, records, repeats);
  if (found?.isMeasure) {
    return new InputError(
      'several-measures',
      `${problem} The column ${withKinds(found.column)} tells such rows apart, so they hold different ` +
        `measurements, which one trajectory cannot mix. To follow one of them, ${keepOne(found.column)}.`,
      { option: 'where' },
    );
  }
  const advice = found
    ? `The column ${withKinds(found.column)} tells such rows apart. If they are different measurements, choose one and ` +
      `${keepOne(found.column)}. If they repeat one measurement, say what to do with repeated visits.`
    : 'Say what to do with repeated visits, or check the subject and time columns.';
  return new InputError('repeated-visits', `${problem} ${advice}`, {
    option: 'repeatedVisits',
    choices: visitOptions.repeatedVisits.choices,
  });
}

/** Different measurements get through when a rule for repeats is given, or when their times differ. */
export function mixedMeasureWarnings(
  table: Table,
  records: Records,
  repeats: number[][],
  bySubject: number[][],
): string[] {
  const found = repeats.length > 0 ? distinctionOf(table, records, repeats) : null;
  const changes = ({ cells }: Column) =>
    bySubject.some(
      (own) => new Set(own.map((at) => cells[records.rows[at]]).filter(Boolean)).size > 1,
    );
  const isSuspect = (column: Column) =>
    column.type === 'text' &&
    NAMES_MEASURES.test(column.name) &&
    !records.usedColumns.includes(column.name) &&
    changes(column);
  const column = found?.isMeasure ? found.column : table.columns.find(isSuspect);
  if (!column) return [];
  return [
    `A subject’s rows differ in ${withKinds(column)}, and were all read as one measurement. If they are ` +
      `different ones, the result means nothing: choose one and ${keepOne(column)}.`,
  ];
}
