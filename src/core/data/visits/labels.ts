// Visits that are named, not numbered: Baseline, Wk 6, month_12_arm_1.
import { InputError } from '../errors';
import { quote } from '../read/context';
import { findColumn, numbersOf, type Column, type Table } from '../table';
import { listed } from '../text';
import {
  convertTime,
  isVagueUnit,
  smallestUnit,
  spaceCapitals,
  TIME_UNITS,
  unitOfWord,
  unitStatedIn,
  type TimeUnit,
} from '../time-units';

/** A number beside a unit, somewhere in a name. */
export interface Span {
  amount: number;
  unit: TimeUnit;
  /** The unit as it is spelt. */
  word: string;
  /** The name's other words. */
  rest: string[];
}

export interface LabelChoices {
  labelUnit?: TimeUnit | null;
  labelTimes?: readonly string[];
}

// A hyphen is a minus sign only after another separator: `day_-1`, but not `day-1`.
const AMOUNT = String.raw`(?<amount>(?:(?<=^|[_ (])-)?\d+(?:\.\d+)?)`;
const UNIT_FIRST = new RegExp(
  String.raw`(?<![a-z])(?<word>[a-z]+)(?<gap>[\s_.-]*?)${AMOUNT}(?![a-z\d])`,
  'gi',
);
const AMOUNT_FIRST = new RegExp(
  String.raw`(?<![\d.])${AMOUNT}(?<gap>[\s_.-]*)(?<word>[a-z]+)(?![a-z\d])`,
  'gi',
);

/** Where several numbers stand beside units, as in `il6_d1`, one that touches its unit wins. */
export function spanIn(name: string): Span | null {
  const text = spaceCapitals(name).replace(/\u2212/g, '-');
  const spans = [AMOUNT_FIRST, UNIT_FIRST].flatMap((form) =>
    [...text.matchAll(form)].flatMap(({ 0: whole, index, groups }) => {
      const { word = '', gap = '', amount = '' } = groups ?? {};
      const unit = unitOfWord(word);
      const [before, after] = [text.slice(0, index), text.slice(index + whole.length)];
      const isDoubtful = form === UNIT_FIRST ? isVagueUnit(word) : /[a-z]$/i.test(before);
      if (!unit || (gap !== '' && isDoubtful)) return [];
      const rest = `${before} ${after}`.split(/[^\p{L}\d]+/u).filter(Boolean);
      return { amount: Number(amount), unit, word, rest, touches: gap === '' };
    }),
  );
  return spans.findLast(({ touches }) => touches) ?? spans.at(-1) ?? null;
}

/** `visit` counts visits and says nothing of their spacing; null suits any unit. */
interface Moment {
  amount: number;
  unit: TimeUnit | 'visit' | null;
}

/** What may stand beside a time without changing it. "Cycle 2" and "before" would. */
const ASIDES =
  /^((visit|v|arm) ?\d*|follow ?up|fu|post ?(op)?|after|at|of|the|end|study|treatment|assessment|time ?point|event|baseline| )*$/i;
const BASELINE = /^(baseline|base|bl|bsl)( visit| assessment)?( arm \d+)?$/i;
const VISIT_NUMBER = /^(?:visit|v|wave|t|time ?(?:point)?|tp) ?(\d+)(?: arm \d+)?$/i;

function momentOf(label: string): Moment | null {
  const plain = label.replace(/[\s_-]+/g, ' ').trim();
  if (BASELINE.test(plain)) return { amount: 0, unit: null };
  const visit = VISIT_NUMBER.exec(plain);
  if (visit) return { amount: Number(visit[1]), unit: 'visit' };
  const span = spanIn(label);
  return span && ASIDES.test(span.rest.join(' ')) ? span : null;
}

const labelsOf = ({ cells, numbers }: Column): string[] => [
  ...new Set(
    cells.filter((cell, row): cell is string => cell !== null && Number.isNaN(numbers[row])),
  ),
];

/** Whether most of a column's words give times. */
export function holdsVisitLabels(column: Column): boolean {
  const labels = column.type === 'date' ? [] : labelsOf(column);
  return labels.filter(momentOf).length > labels.length / 2;
}

/** The analyst's own `LABEL=TIME` entries. Without a time, that label's visits have none. */
function givenTimes(entries: readonly string[]): Map<string, number> {
  return new Map(
    entries.map((entry) => {
      const [, label, time] = /^(.+)=(.*)$/.exec(entry)?.map((part) => part.trim()) ?? [];
      if (time === '' || Number.isFinite(Number(time))) return [label, time ? Number(time) : NaN];
      const message = `${quote(entry)} does not give a label its time. Write it as Screening=-2.`;
      throw new InputError('bad-option', message, { option: 'labelTimes' });
    }),
  );
}

/** Beside "Day 7", the hyphen of "Day-7" may well be a minus sign. */
function doubtfulHyphens(labels: string[]): string[] {
  const unitFirst = labels.filter((label) => /^[a-z]+[\s_-]*\d/i.test(label) && spanIn(label));
  const hyphenated = unitFirst.filter((label) => /^[a-z]+-\d/i.test(label));
  return hyphenated.length < unitFirst.length ? hyphenated : [];
}

export interface ColumnTimes {
  times: Float64Array;
  /** Null when the column holds only numbers or dates. */
  labelled: { unit: TimeUnit | null; axis: string; labels: [string, number][] } | null;
}

/** A time column's numbers, or the times that its labels name, in the smallest unit among them. */
export function timesIn(table: Table, name: string, choices: LabelChoices): ColumnTimes {
  const column = findColumn(table, name);
  const { cells, numbers } = column;
  const labels = labelsOf(column);
  const given = givenTimes(choices.labelTimes ?? []);
  const isLabelled =
    column.type === 'text'
      ? labels.length > 0
      : labels.some((one) => given.has(one) || momentOf(one));
  if (column.type === 'date' || !isLabelled)
    return { times: numbersOf(table, name), labelled: null };

  const doubtful = doubtfulHyphens(labels);
  const moments = labels.map((label) => (doubtful.includes(label) ? null : momentOf(label)));
  const named = smallestUnit(
    moments.map((one) => (one?.unit === 'visit' ? null : (one?.unit ?? null))),
  );
  const hasNumbers = numbers.some((value) => value !== 0 && !Number.isNaN(value));
  const ofNumbers = hasNumbers ? unitStatedIn(name) : null;
  const stated = smallestUnit([named, ofNumbers]);
  const unit = stated && (choices.labelUnit ?? stated);
  const timeOf = ({ amount, unit: own }: Moment): number | null => {
    if (own === null) return amount;
    if (own === 'visit') return unit ? null : amount;
    // Plain numbers among the labels are of unknown unit, unless the column's name states it.
    return unit && (ofNumbers || !hasNumbers) ? convertTime(amount, own, unit) : null;
  };
  const read = new Map<string, number>();
  labels.forEach((label, at) => {
    const moment = moments[at];
    const time = given.get(label) ?? (moment && timeOf(moment));
    if (time !== null) read.set(label, time);
  });
  const unread = labels.filter((label) => !read.has(label));
  if (unread.length > 0) {
    throw new InputError(
      'unknown-visit-label',
      `${table.name}, row ${table.lines[cells.indexOf(unread[0])]}, column ${quote(name)}: no time can be read from ` +
        `${listed(unread.map(quote))}. Give each label its time${unit ? ` in ${unit}` : ''}, as in ${quote(`${unread[0]}=4`)}, ` +
        `or ${quote(`${unread[0]}=`)} to leave its visits out; or choose another time column.`,
      { option: 'labelTimes' },
    );
  }
  const plain = (value: number) =>
    unit && ofNumbers ? convertTime(value, ofNumbers, unit) : value;
  const isCounted = moments.some((one) => one?.unit === 'visit');
  return {
    times: numbers.map((value, row) => read.get(cells[row] ?? '') ?? plain(value)),
    labelled: {
      unit,
      axis: unit ? TIME_UNITS[unit] : isCounted ? 'Visit' : name,
      labels: [...read].filter(([, time]) => !Number.isNaN(time)).sort((a, b) => a[1] - b[1]),
    },
  };
}
