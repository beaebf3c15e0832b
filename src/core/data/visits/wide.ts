import { InputError } from '../errors';
import type { Table } from '../table';
import { listed } from '../text';

/** A column of a wide table, such as `score_m6`: the stem `score_m` at time 6. */
export interface WideColumn {
  column: string;
  stem: string;
  time: number;
}

const BASELINE = /(?<![a-z])(baseline|base|bl)(?![a-z])/i;
// A hyphen is a minus sign only after another separator: `score_-1`, but not `score-1`.
const NUMBER = String.raw`((?<=[_ ])-)?\d+(\.\d+)?`;
/** Where a name may hold its time, in order of preference. */
const PLACES = [new RegExp(`${NUMBER}(?=\\D*$)`), new RegExp(NUMBER)];
const LAST_WHOLE_NUMBER = /\d+(?=\D*$)/;

function parseWith(place: RegExp, column: string): WideColumn[] {
  const match = place.exec(column);
  return match ? [{ column, stem: column.replace(place, ''), time: Number(match[0]) }] : [];
}

export function groupByStem(columns: WideColumn[]): WideColumn[][] {
  const stems = [...new Set(columns.map(({ stem }) => stem))];
  return stems.map((stem) => columns.filter((column) => column.stem === stem));
}

/** `cd4.0, cd4.6, cd4.12` are the times 0, 6 and 12, not decimals near 4. */
function dotIsSeparator(series: WideColumn[]): boolean {
  const [{ time: first }] = series;
  const isDotted = (column: string) => /\d\.\d+\D*$/.test(column);
  return (
    first >= 1 && series.every((one) => isDotted(one.column) && (one.time | 0) === (first | 0))
  );
}

/** The names that fall into series of two or more times. */
export function findSeries(names: readonly string[]): WideColumn[] {
  const numbered = names.filter((name) => !BASELINE.test(name));
  const readings = PLACES.map((place) =>
    groupByStem(numbered.flatMap((name) => parseWith(place, name)))
      .filter((series) => series.length > 1)
      .flatMap((series) =>
        dotIsSeparator(series)
          ? series.flatMap(({ column }) => parseWith(LAST_WHOLE_NUMBER, column))
          : series,
      ),
  );
  const found = readings.reduce((best, next) => (next.length > best.length ? next : best));
  const baselines = names.filter((name) => BASELINE.test(name));
  return groupByStem(found).flatMap((series) => {
    const [{ stem }] = series;
    const column = baselines.find(
      (name) => measureName(name.replace(BASELINE, '')) === measureName(stem),
    );
    return column === undefined ? series : [{ column, stem, time: 0 }, ...series];
  });
}

const UNITS: [RegExp, string][] = [
  [/^(h|hrs?|hours?)$/i, 'Hours'],
  [/^(d|days?)$/i, 'Days'],
  [/^(w|wks?|weeks?)$/i, 'Weeks'],
  [/^(m|mo|months?)$/i, 'Months'],
  [/^(yrs?|y|years?)$/i, 'Years'],
  [/^(v|visit|wave)$/i, 'Visit'],
  [/^(t|time)$/i, 'Time'],
];

const wordsOf = (stem: string): string[] => stem.split(/[\s_.-]+/).filter(Boolean);
const unitOf = (word: string): string | undefined => UNITS.find(([form]) => form.test(word))?.[1];

/** `score` for the stem `score_m`. */
export function measureName(stem: string): string {
  return (
    wordsOf(stem)
      .filter((word) => !unitOf(word))
      .join('_') || 'Measurement'
  );
}

/** `Months` for the stem `score_m`. A lone letter, as in `y1, y2`, is not taken for a unit. */
export function timeLabelOf(stem: string): string {
  return (stem.length > 1 && wordsOf(stem).map(unitOf).findLast(Boolean)) || 'Time';
}

/** `chosen` holds the names of columns, or stems that stand for all their columns. */
export function readWideColumns(table: Table, chosen: readonly string[]): WideColumn[] {
  const names = table.columns.map(({ name }) => name);
  const available = findSeries(names);
  const expanded = chosen.flatMap((name) => {
    if (names.includes(name)) return [name];
    const series = available.filter(({ stem }) => stem === name || measureName(stem) === name);
    return series.length > 0 ? series.map(({ column }) => column) : [name];
  });
  const found = findSeries([...new Set(expanded)]);
  const unread = expanded.filter((name) => !found.some(({ column }) => column === name));
  if (unread.length === 0) return found;
  throw new InputError(
    'no-time',
    `${table.name}: no time can be read from ${listed(unread.map((name) => `"${name}"`))}. ` +
      'Choose the column that holds the time of each visit or, if the table has one row per ' +
      'subject, measurement columns whose names differ only in the time, such as score_m0 and score_m6.',
    { option: 'time' },
  );
}
