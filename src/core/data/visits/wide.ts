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

/** The names that fall into series of at least `shortest` times. */
export function findSeries(names: readonly string[], shortest = 2): WideColumn[] {
  const numbered = names.filter((name) => !BASELINE.test(name));
  const readings = PLACES.map((place) =>
    groupByStem(numbered.flatMap((name) => parseWith(place, name)))
      .filter((series) => series.length >= shortest)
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

/** `Months` for the stem `score_m`. A lone letter, as in `y_1, y_2`, is not taken for a unit. */
export function timeLabelOf(stem: string): string {
  const words = wordsOf(stem);
  return (words.join('').length > 1 && words.map(unitOf).findLast(Boolean)) || 'Time';
}

/** Week 4 and month 3 cannot share an axis as the numbers 4 and 3. */
function requireOneUnit(table: Table, columns: WideColumn[]): void {
  const [first, ...rest] = columns.filter(({ stem }) => timeLabelOf(stem) !== 'Time');
  const other = rest.find(({ stem }) => timeLabelOf(stem) !== timeLabelOf(first.stem));
  if (!other) return;
  throw new InputError(
    'mixed-time-units',
    `${table.name}: "${first.column}" and "${other.column}" count time in different units. ` +
      'Rename the columns so that all use one unit.',
    { option: 'value' },
  );
}

/**
 * `chosen` holds the names of columns, or stems that stand for all their columns. A series needs two
 * columns to show where its names hold the time, so `shortest` = 1 applies only where there are not two.
 */
export function readWideColumns(
  table: Table,
  chosen: readonly string[],
  shortest: 1 | 2,
): WideColumn[] {
  const names = table.columns.map(({ name }) => name);
  const seriesAmong = (candidates: string[], keep: (column: WideColumn) => boolean) => {
    const series = findSeries(candidates).filter(keep);
    return series.length > 0 ? series : findSeries(candidates, shortest).filter(keep);
  };
  const expanded = chosen.flatMap((name) => {
    if (names.includes(name)) return [name];
    const series = seriesAmong(names, ({ stem }) => stem === name || measureName(stem) === name);
    return series.length > 0 ? series.map(({ column }) => column) : [name];
  });
  const found = seriesAmong([...new Set(expanded)], () => true);
  requireOneUnit(table, findSeries(expanded, 1));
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
