// What is read as it stands, but is more often a slip than the truth.
import type { Column } from '../table';
import { listed } from '../text';
import { quote, type Context } from './context';
import { dateFromNumber, dateText } from './dates';
import { warnOfGapCodes } from './gap-codes';
import { namesIds } from './names';

/** The spreadsheet day numbers of 1995 to 2040. */
const RECENT_DAYS = { from: 34700, to: 51500 };
const MOST_LEVELS = 50;

function warnOfDayNumbers(context: Context, { name, numbers }: Column): void {
  const known = numbers.filter((value) => !Number.isNaN(value));
  const isDay = (value: number) =>
    Number.isInteger(value) && value >= RECENT_DAYS.from && value <= RECENT_DAYS.to;
  if (known.length < 3 || !known.every(isDay)) return;
  context.warnOfColumn(
    'numbers that may be serial dates',
    name,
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
  context.warnOfColumn(
    'values that differ only in case or spacing',
    name,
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
  warnOfGapCodes(context, column.numbers, column.name);
  warnOfDayNumbers(context, column);
}
