import { quote, type Cell, type Context } from './context';
import type { CellsOfColumn } from './numbers';

export type DateOrder = 'day-first' | 'month-first';

/** Spreadsheets count days from the end of 1899. */
export const SERIAL_OF_1970 = 25569;
export const SECONDS_A_DAY = 86400;
const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
/** The earliest year that two digits can mean: as in POSIX, or earlier for a birth. */
export const EARLIEST_YEAR = { usual: 1969, birth: 1930 };

const TIME = /[T ](\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)?(?:Z| UTC|[-+]\d\d:?\d\d)?$/i;
const YEAR_FIRST =
  /^(?<year>\d{4})[-/.年] ?(?<month>\d{1,2}|[a-z]{3,9})[-/.月] ?(?<day>\d{1,2})日?$/i;
const DAY_AND_NAME =
  /^(?<day>\d{1,2})(?:st|nd|rd|th|\.)?[-/ ]?(?<month>[a-z]{3,9})[.,]?[-/ ]?(?<year>\d{4}|\d\d)$/i;
const NAME_AND_DAY =
  /^(?<month>[a-z]{3,9})\.?[- ](?<day>\d{1,2})(?:st|nd|rd|th)?,?[- ](?<year>\d{4})$/i;
/** With two digits for the year, only forms that no code or version number takes. */
const YEAR_LAST =
  /^(?:(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4})|(\d{1,2})\/(\d{1,2})\/(\d\d)|(\d\d)\.(\d\d)\.(\d\d))$/;

/** YYYY-MM-DD, with the time of day when there is one. */
export function dateText(days: number): string {
  const iso = new Date(Math.round(days * SECONDS_A_DAY) * 1000).toISOString();
  const time = iso.slice(11, 19);
  return time === '00:00:00' ? iso.slice(0, 10) : `${iso.slice(0, 10)} ${time}`;
}

function daysOf(year: string, month: string, day: string, earliest = EARLIEST_YEAR.usual): number {
  const century = year.length === 4 ? 0 : 1900 + Number(year) < earliest ? 2000 : 1900;
  const monthIndex = /\d/.test(month)
    ? Number(month) - 1
    : MONTHS.findIndex((name) => name.startsWith(month.toLowerCase()));
  const date = new Date(Date.UTC(century + Number(year), monthIndex, Number(day)));
  const exists = date.getUTCMonth() === monthIndex && date.getUTCDate() === Number(day);
  const plausible = date.getUTCFullYear() >= 1800 && date.getUTCFullYear() <= 2300;
  return exists && plausible ? date.getTime() / 1000 / SECONDS_A_DAY : NaN;
}

function shareOfDay([, hour, minute, second, half]: RegExpExecArray): number {
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  return (hours * 3600 + Number(minute) * 60 + Number(second ?? 0)) / SECONDS_A_DAY;
}

/** Days since 1970-01-01, or NaN. A time is taken as written, whatever its zone. */
export function parseDate(cell: Cell, order: DateOrder, earliest?: number): number {
  if (typeof cell === 'number' || cell.length < 6 || cell.length > 40) return NaN;
  const time = TIME.exec(cell);
  const text = time ? cell.slice(0, time.index) : cell;
  const share = time ? shareOfDay(time) : 0;
  const named = (YEAR_FIRST.exec(text) ?? DAY_AND_NAME.exec(text) ?? NAME_AND_DAY.exec(text))
    ?.groups;
  if (named) return daysOf(named.year, named.month, named.day, earliest) + share;
  const [first, second, year] = YEAR_LAST.exec(text)?.slice(1).filter(Boolean) ?? [];
  if (year === undefined) return NaN;
  const [month, day] = order === 'day-first' ? [second, first] : [first, second];
  return daysOf(year, month, day, earliest) + share;
}

export function looksLikeDate(cell: Cell): boolean {
  return (
    !Number.isNaN(parseDate(cell, 'day-first')) || !Number.isNaN(parseDate(cell, 'month-first'))
  );
}

export function hasShortYear(cell: Cell): boolean {
  return !/\d{4}/.test(String(cell)) && looksLikeDate(cell);
}

/** A spreadsheet's day number from 1982 to 2064, or a date written as 20240131; otherwise NaN. */
export function dateFromNumber(value: number): number {
  if (value >= 30000 && value <= 60000) return value - SERIAL_OF_1970;
  const [, year, month, day] = /^(\d{4})(\d\d)(\d\d)$/.exec(String(value)) ?? [];
  return year === undefined ? NaN : daysOf(year, month, day);
}

/** One order for the whole file: a single 31/01/2024 settles every 01/02/2024. */
export function chooseDateOrder(
  context: Context,
  columns: readonly CellsOfColumn[],
  lines: readonly number[],
): DateOrder {
  const proofs = new Map<DateOrder, string>();
  let doubt: string | undefined;
  for (const { name, cells } of columns) {
    cells.forEach((cell, row) => {
      const dayFirst = parseDate(cell, 'day-first');
      const monthFirst = parseDate(cell, 'month-first');
      if (Object.is(dayFirst, monthFirst)) return;
      if (Number.isNaN(monthFirst)) proofs.set('day-first', quote(cell));
      else if (Number.isNaN(dayFirst)) proofs.set('month-first', quote(cell));
      else doubt ??= `${context.place(lines[row], name)}: the date ${quote(cell)}`;
    });
  }
  if (proofs.size === 0 && doubt === undefined) return 'day-first';
  const order = context.choices.dateOrder ?? (proofs.size === 1 ? [...proofs.keys()][0] : null);
  if (order) return (context.understood.dateOrder = order);
  const problem =
    proofs.size > 1
      ? `${context.name} has dates written both ways, such as ${[...proofs.values()].join(' and ')}`
      : `${doubt} can be read in two ways`;
  const message = `${problem}. Say whether the day or the month comes first.`;
  throw context.question('which-date-order', message, 'dateOrder');
}
