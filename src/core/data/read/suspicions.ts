// What is read as it stands, but is more often a slip than the truth.
import type { Column } from '../table';
import { listed } from '../text';
import { quote, type Context } from './context';
import { dateFromNumber, dateText } from './dates';
import { namesIds } from './names';

const CODE_FOR_GAP = /^-?9{2,6}$/;
/** A code lies this many times as far from zero as any true value on its side. */
const FAR_OUT = 3;
/** The spreadsheet day numbers of 1995 to 2040. */
const RECENT_DAYS = { from: 34700, to: 51500 };
const MOST_LEVELS = 50;

/** The largest value (the smallest, when `sign` is -1), if it is all nines and far from the rest. */
function codeAtEnd(values: Float64Array, sign: number): number | null {
  let last = -Infinity;
  let next = -Infinity;
  for (let at = 0; at < values.length; at++) {
    const value = sign * values[at];
    if (!(value > next) || value === last) continue;
    next = Math.min(value, last);
    last = Math.max(value, last);
  }
  const isApart = last > 0 && next > -Infinity && last > FAR_OUT * next;
  return isApart && CODE_FOR_GAP.test(String(last)) ? sign * last : null;
}

export function warnOfGapCodes(context: Context, values: Float64Array, place: string): void {
  const code = codeAtEnd(values, -1) ?? codeAtEnd(values, 1);
  if (code === null) return;
  context.warn(
    `${code} in ${place} is far from the other values, and was read as a number. ` +
      'If it stands for a missing value, name it as a code for one.',
  );
}

function warnOfDayNumbers(context: Context, { name, numbers }: Column): void {
  const known = numbers.filter((value) => !Number.isNaN(value));
  const isDay = (value: number) =>
    Number.isInteger(value) && value >= RECENT_DAYS.from && value <= RECENT_DAYS.to;
  if (known.length < 3 || !known.every(isDay)) return;
  context.warn(
    `${quote(name)} was read as numbers, but may hold a spreadsheet's serial dates (${known[0]} is ` +
      `${dateText(dateFromNumber(known[0]))}). If so, put the word "date" in its name.`,
  );
}

/** They are not merged, because case can matter, as in the genotypes Aa and aa. */
function warnOfLookalikes(context: Context, { name, cells }: Column): void {
  const levels = [...new Set(cells)].filter((cell) => cell !== null);
  if (levels.length > MOST_LEVELS) return;
  const keys = levels.map((level) => level.toLowerCase().replace(/\s+|\.$/g, ''));
  const key = keys.find((candidate, at) => keys.indexOf(candidate) < at);
  if (key === undefined) return;
  const alike = levels.filter((_, at) => keys[at] === key).map(quote);
  context.warn(
    `${listed(alike)} in ${quote(name)} count as different values. If they mean the same, spell them alike.`,
  );
}

function warnOfRoundedIds(context: Context, { name, cells }: Column): void {
  const rounded = cells.find((cell) => /^\d[.,]\d{1,5}E\+\d\d$/.test(cell ?? ''));
  if (!rounded || !namesIds(name)) return;
  context.warn(
    `a spreadsheet has rounded ids in ${quote(name)}, as in ${quote(rounded)}, so different ids ` +
      'may have become the same. Go back to the original file.',
  );
}

export function warnOfSlips(context: Context, column: Column): void {
  if (column.type === 'text') {
    warnOfLookalikes(context, column);
    warnOfRoundedIds(context, column);
  }
  if (column.type !== 'number') return;
  warnOfGapCodes(context, column.numbers, quote(column.name));
  warnOfDayNumbers(context, column);
}
