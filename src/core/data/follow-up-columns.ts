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
