import { InputError } from '../errors';
import type { Table } from '../table';
import { listed } from '../text';
import { convertTime, smallestUnit, spaceCapitals, TIME_UNITS, type TimeUnit } from '../time-units';
import { spanIn, type Span } from './labels';

/** A column of a wide table, such as `score_m6`: the stem `score_m` at time 6. */
export interface WideColumn {
  column: string;
  stem: string;
  time: number;
  /** When the name gives one beside the time. */
  unit?: TimeUnit;
}

const BASELINE = /(?<![a-z])(baseline|base|bl)(?![a-z])/i;
/** Time zero needs no unit: `pain_0` belongs with `pain_6w`. */
const START = new RegExp(`${BASELINE.source}|(?<=[ _])0$`, 'i');
// A hyphen is a minus sign only after another separator: `score_-1`, but not `score-1`.
const NUMBER = String.raw`((?<=[_ ])-)?\d+(\.\d+)?`;
/** Where a name may hold its time, in order of preference. */
const PLACES = [new RegExp(`${NUMBER}(?=\\D*$)`), new RegExp(NUMBER)];
const LAST_WHOLE_NUMBER = /\d+(?=\D*$)/;

/** Null where the span is part of a variable's name: `y1`, or `walk_6min_v1` and `ige_d1_0`. */
function spanOfColumn(column: string): Span | null {
  const span = spanIn(column);
  if (!span || /^[a-z]\d+$/i.test(column)) return null;
  const last = span.rest.at(-1) ?? '';
  const endsInTime =
    /^(t|v|visit|wave|time)?\d+$/i.test(last) &&
    column.endsWith(last) &&
    span.rest.at(-2) !== 'arm';
  return endsInTime ? null : span;
}

function parseWith(place: RegExp, column: string): WideColumn[] {
  const match = place.exec(column);
  if (!match) return [];
  const time = Number(match[0]);
  const span = spanOfColumn(column);
  const unit = span?.amount === time ? span.unit : undefined;
  return [{ column, stem: column.replace(place, ''), time, unit }];
}

/** The series, such as `pain_6w` and `pain_3m`, whose names differ in the unit as well as the number. */
function seriesInMixedUnits(names: readonly string[]): WideColumn[] {
  const timed = names.flatMap((column) => {
    const span = spanOfColumn(column);
    if (!span) return [];
    return {
      column,
      stem: span.rest.join('_'),
      time: span.amount,
      unit: span.unit,
      word: span.word,
    };
  });
  return groupByStem(timed)
    .filter((series) => series.some(({ word }) => word !== series[0].word))
    .flat();
}

export function groupByStem<One extends WideColumn>(columns: One[]): One[][] {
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
  const mixed = seriesInMixedUnits(names.filter((name) => !BASELINE.test(name)));
  const isIn = (columns: WideColumn[], name: string) =>
    columns.some(({ column }) => column === name);
  const numbered = names.filter((name) => !BASELINE.test(name) && !isIn(mixed, name));
  const readings = PLACES.map((place) =>
    groupByStem(numbered.flatMap((name) => parseWith(place, name)))
      .filter((series) => series.length >= shortest)
      .flatMap((series) =>
        dotIsSeparator(series)
          ? series.flatMap(({ column }) => parseWith(LAST_WHOLE_NUMBER, column))
          : series,
      ),
  );
  const found = [
    ...readings.reduce((best, next) => (next.length > best.length ? next : best)),
    ...mixed,
  ];
  const baselines = names.filter((name) => START.test(name) && !isIn(found, name));
  return groupByStem(found).flatMap((series) => {
    const [{ stem }] = series;
    const column = baselines.find(
      (name) =>
        measureName(name.replace(START, '')) === measureName(stem) &&
        (BASELINE.test(name) || series.every(({ time }) => time !== 0)),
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
function timeLabelOf(stem: string): string {
  const words = wordsOf(stem);
  return (words.join('').length > 1 && words.map(unitOf).findLast(Boolean)) || 'Time';
}

const axisOf = ({ stem, unit }: WideColumn): string =>
  unit ? TIME_UNITS[unit] : timeLabelOf(stem);

/** Units that are only hinted at, as by the d of `vit_d_1`, are not converted. */
function requireOneUnit(table: Table, columns: WideColumn[]): void {
  const [first, ...rest] = columns.filter((one) => axisOf(one) !== 'Time' && one.time !== 0);
  const other = rest.find((one) => axisOf(one) !== axisOf(first));
  if (!other) return;
  throw new InputError(
    'mixed-time-units',
    `${table.name}: "${first.column}" and "${other.column}" count time in different units. ` +
      'Rename the columns so that all use one unit.',
    { option: 'value' },
  );
}

export interface WideColumns {
  columns: WideColumn[];
  /** Null unless every name gives one. */
  unit: TimeUnit | null;
  timeLabel: string;
}

function inOneUnit(table: Table, columns: WideColumn[], wanted?: TimeUnit | null): WideColumns {
  const named = smallestUnit(columns.map((one) => one.unit ?? null));
  if (!named || columns.some((one) => !one.unit && one.time !== 0)) {
    requireOneUnit(table, columns);
    return { columns, unit: null, timeLabel: timeLabelOf(columns[0]?.stem ?? '') };
  }
  const unit = wanted ?? named;
  return {
    columns: columns.map((one) => ({
      ...one,
      time: convertTime(one.time, one.unit ?? unit, unit),
      unit,
    })),
    unit,
    timeLabel: TIME_UNITS[unit],
  };
}

/** Columns of numbers that are named after a measurement in use, and so may be visits of it. */
export function unusedVisitColumns(
  table: Table,
  measures: string[],
  used: readonly string[],
): string[] {
  const startsWith = (name: string, measure: string) =>
    wordsOf(spaceCapitals(name)).join('_').toLowerCase().startsWith(`${measure.toLowerCase()}_`);
  return table.columns
    .filter(({ name, type }) => type === 'number' && !used.includes(name))
    .map(({ name }) => name)
    .filter((name) => measures.some((measure) => startsWith(name, measure)));
}

/**
 * `chosen` holds the names of columns, or stems that stand for all their columns. A series needs two
 * columns to show where its names hold the time, so `shortest` = 1 applies only where there are not two.
 */
export function readWideColumns(
  table: Table,
  chosen: readonly string[],
  shortest: 1 | 2,
  unit?: TimeUnit | null,
): WideColumns {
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
  const unread = expanded.filter((name) => !found.some(({ column }) => column === name));
  if (unread.length === 0) return inOneUnit(table, found, unit);
  throw new InputError(
    'no-time',
    `${table.name}: no time can be read from ${listed(unread.map((name) => `"${name}"`))}. ` +
      'Choose the column that holds the time of each visit or, if the table has one row per ' +
      'subject, measurement columns whose names differ only in the time, such as score_m0 and score_m6.',
    { option: 'time' },
  );
}
