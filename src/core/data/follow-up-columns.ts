import { extent, median } from '../numeric/vector';
import { levelsOf, type Column, type Table } from './table';
import { spaceCapitals, unitStatedIn } from './time-units';

const ENDPOINT =
  /^(os|[dlb]?r?fs|[pe]fs|[dc]ss|dmfs|mfs|[pd]fi|tt[pefr]|surv\w*|\w+survival|fu|l?fup|futime|follow\w*|censor\w*|death|relapse|recurrence|progression|lastcontact)$/;
const TIME = /^(\w{0,4}time\w{0,6}|duration)$/;
const STATUS =
  /^(e|status|\w*stat|events?|cens\w*|dead|deaths?|died|deceased|alive|vital|delta|relapsed?|recurrence|progression|outcome)$/;
/** Times that are known in full at entry, and amounts that only share a word with an endpoint. */
const KNOWN_AT_ENTRY =
  /^(age|birth|born|pack|smok\w*|education|school\w*|protime|prothrombin|score|risk|index|dose|year)$/;
/** Censored, the event and a few competing ones. */
const MOST_STATUSES = 5;

const wordsOf = ({ name }: Column): string[] =>
  spaceCapitals(name)
    .toLowerCase()
    .split(/[^a-z]+/);
const isNamed = (column: Column, pattern: RegExp) =>
  wordsOf(column).some((word) => pattern.test(word));

function isStatus(column: Column): boolean {
  const named = isNamed(column, STATUS) || isNamed(column, ENDPOINT);
  return named && levelsOf(column).length <= MOST_STATUSES;
}

/** By its name: a time to an endpoint, or any length of time in a table that also has a status. */
export function looksCensored(table: Table, column: Column): boolean {
  if (column.type !== 'number' || levelsOf(column).length <= 2) return false;
  if (isNamed(column, KNOWN_AT_ENTRY)) return false;
  const isTime = isNamed(column, TIME) || unitStatedIn(column.name) !== null;
  if (isNamed(column, ENDPOINT)) return isTime || !isStatus(column);
  return isTime && table.columns.some((other) => other !== column && isStatus(other));
}

const TIME_WORD = /^(age|time|t|days?|weeks?|months?|years?|yrs?)(at|of|to)?$/;

/** Such as "agedem" and "dem", or "stroke_days" and "stroke". */
function isNamedAfter(time: Column, status: Column): boolean {
  const rest = time.name.toLowerCase().replace(status.name.toLowerCase(), '');
  const isPair = rest.length < time.name.length && TIME_WORD.test(rest.replace(/[^a-z]/g, ''));
  return isPair && !isNamed(status, KNOWN_AT_ENTRY);
}

/** The columns of a table of subjects that may be a follow-up time and how it ended. It is a guess, fit only for a hint. */
export function followUpPairs(table: Table): { time: string; status: string }[] {
  const statuses = table.columns.filter((one) => [2, 3].includes(levelsOf(one).length));
  const times = table.columns.filter((one) => one.type === 'number' && levelsOf(one).length > 3);
  const pairsBy = (fit: (time: Column, status: Column) => boolean) =>
    times.flatMap((time) =>
      statuses.flatMap((status) =>
        fit(time, status) ? { time: time.name, status: status.name } : [],
      ),
    );
  return [
    ...pairsBy((time, status) => isStatus(status) && looksCensored(table, time)),
    ...pairsBy(isNamedAfter),
  ];
}

/** Whether no follow-up ends early on its clock, as when the times are ages. */
export function startsBeforeEntry(ends: ArrayLike<number>): boolean {
  return extent(ends)[0] > 0.6 * median(ends);
}
