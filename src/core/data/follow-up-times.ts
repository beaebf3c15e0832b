// Follow-up times from one column or two, and gaps in them that depend on the outcome.
import { chiSquaredTail } from '../numeric/distributions';
import { indices } from '../numeric/vector';
import { InputError } from './errors';
import { quote } from './read/context';
import { namesOnlyIds } from './read/names';
import { findColumn, numbersOf, type Column, type Table } from './table';
import { counted, formatCount, listed } from './text';
import { unitStatedIn } from './time-units';

interface FollowUpColumns {
  time: string;
  status: string;
  censoredTime: string | null;
}

/** The rows with the event, or those without it. */
interface Side {
  hasEvent: boolean;
  rows: number[];
  lacking: number[];
}

const NAMES_FOLLOW_UP = /follow|contact|last|cens|alive|seen|(^|[^a-z])l?fup?([^a-z]|$)/i;
const NAMES_LAST_CONTACT = /last.?(follow|contact|seen|known)/i;
const NAMES_EVENT_TIME = /death|died|event|relapse|recurrence|progression/i;
/** Gaps are uneven when their shares on the two sides differ by this much, beyond chance. */
const UNEVEN = { difference: 0.1, p: 0.01 };
const NEARLY_ALL = 0.9;
/** Fewer gaps than this can fall on one side by accident. */
const FEWEST_GAPS = 3;
const BIAS = 'Leaving them out would bias every survival estimate.';

const shareLacking = ({ rows, lacking }: Side): number => lacking.length / rows.length || 0;
const worseFirst = (sides: Side[]) => sides.toSorted((a, b) => shareLacking(b) - shareLacking(a));
const shareFilled = ({ numbers }: Column, rows: number[]): number =>
  rows.filter((row) => numbers[row] >= 0).length / rows.length || 0;
const who = ({ hasEvent }: Side): string => `${hasEvent ? 'with' : 'without'} the event`;
const tally = (side: Side): string =>
  `${formatCount(side.lacking.length)} of the ${counted(side.rows.length, 'patient')} ${who(side)}`;

function lengthsOfTime(table: Table, name: string, rows: number[]): Float64Array {
  const times = numbersOf(table, name);
  const negative = rows.find((row) => times[row] < 0);
  if (negative === undefined && findColumn(table, name).type !== 'date') return times;
  const place = negative === undefined ? '' : `, row ${table.lines[negative]}`;
  throw new InputError(
    'bad-survival-time',
    `${table.name}${place}, column "${name}": a follow-up time must be a length of time, 0 or more.`,
  );
}

function requireOneUnit(table: Table, time: string, censoredTime: string): void {
  const [own, other] = [time, censoredTime].map(unitStatedIn);
  if (!own || !other || own === other) return;
  throw new InputError(
    'mixed-time-units',
    `${table.name}: ${quote(time)} counts ${own}, but ${quote(censoredTime)} counts ${other}. Choose two columns in one unit.`,
    { option: 'censoredTime' },
  );
}

function isUneven(worse: Side, better: Side): boolean {
  const difference = shareLacking(worse) - shareLacking(better);
  const pooled =
    (worse.lacking.length + better.lacking.length) / (worse.rows.length + better.rows.length);
  const variance = pooled * (1 - pooled) * (1 / worse.rows.length + 1 / better.rows.length);
  return (
    difference >= UNEVEN.difference && chiSquaredTail(difference ** 2 / variance, 1) < UNEVEN.p
  );
}

/** Columns that could give the lacking times, by their names or by being empty for the other side. */
function likelyColumns(table: Table, chosen: FollowUpColumns, worse: Side, better: Side): string[] {
  const named = worse.hasEvent ? NAMES_EVENT_TIME : NAMES_FOLLOW_UP;
  const isFlag = ({ numbers }: Column) => !numbers.some((value) => value > 0 && value !== 1);
  return table.columns
    .filter(({ name }) => !Object.values(chosen).includes(name) && !namesOnlyIds(name))
    .filter((column) => column.type === 'number' && !isFlag(column))
    .filter((column) => shareFilled(column, worse.lacking) >= 0.5)
    .map((column) => ({
      name: column.name,
      signs: 2 * +named.test(column.name) + +(shareFilled(column, better.rows) < 0.5),
      statesUnit: unitStatedIn(column.name) !== null && !/age|birth/i.test(column.name),
    }))
    .filter(
      ({ signs, statesUnit }) => signs > 0 || (statesUnit && shareLacking(worse) >= NEARLY_ALL),
    )
    .sort((a, b) => b.signs - a.signs)
    .map(({ name }) => name);
}

function askForOtherColumn(table: Table, chosen: FollowUpColumns, side: Side, likely: string[]) {
  const { time, status, censoredTime } = chosen;
  const own = side.hasEvent ? time : (censoredTime ?? time);
  const problem = `${table.name}, column ${quote(own)} gives no time for ${tally(side)}. ${BIAS}`;
  const found =
    likely.length > 0
      ? ` ${listed(likely.map(quote))} ${likely.length > 1 ? 'have' : 'has'} values for them.`
      : '';
  const advice = side.hasEvent
    ? ` Choose the time to the event as the follow-up time, and ${quote(time)} as the follow-up of those without the event.`
    : ' Choose the column that holds the follow-up of those without the event.';
  const waiver =
    shareLacking(side) < NEARLY_ALL
      ? ` To leave them out all the same, choose ${quote(time)} for both.`
      : '';
  const values = side.hasEvent && likely.length > 0 ? [likely[0], status] : likely;
  return new InputError('times-depend-on-outcome', problem + found + advice + waiver, {
    option: side.hasEvent ? 'survival' : 'censoredTime',
    choices: values.map((value) => ({ value, label: value })),
    together: side.hasEvent,
  });
}

/** Stops when one side has next to no times, or has them elsewhere; otherwise returns warnings. */
function checkGaps(table: Table, chosen: FollowUpColumns, sides: Side[]): string[] {
  const [worse, better] = worseFirst(sides);
  if (worse.lacking.length === 0) return [];
  const likely = likelyColumns(table, chosen, worse, better);
  const isWipedOut = shareLacking(worse) >= NEARLY_ALL && shareLacking(better) < NEARLY_ALL;
  const stops =
    likely.length > 0
      ? isWipedOut || (isUneven(worse, better) && !chosen.censoredTime)
      : isWipedOut && worse.lacking.length >= FEWEST_GAPS;
  if (stops) throw askForOtherColumn(table, chosen, worse, likely);
  return unevenGapWarnings('The follow-up time', sides);
}

function unevenGapWarnings(what: string, sides: Side[]): string[] {
  const [worse, better] = worseFirst(sides);
  if (!isUneven(worse, better)) return [];
  return [
    `${what} is missing for ${tally(worse)}, but for ${tally(better)}. Who is left out ` +
      `thus depends on the outcome, and survival will look ${worse.hasEvent ? 'better' : 'worse'} than it is.`,
  ];
}

/** For a covariate, such as the cause of death, that is known mostly on one side of the event. */
export function covariateGapWarnings(
  table: Table,
  covariates: readonly string[],
  events: Uint8Array,
  known: number[],
): string[] {
  return covariates.flatMap((name) => {
    const { cells } = findColumn(table, name);
    const sides = [true, false].map((hasEvent) => {
      const rows = known.filter((row) => Boolean(events[row]) === hasEvent);
      return { hasEvent, rows, lacking: rows.filter((row) => cells[row] === null) };
    });
    return unevenGapWarnings(`The covariate ${quote(name)}`, sides);
  });
}

/** A registry's last contact with those who died is often well before their death. */
function lastContactWarnings(table: Table, { time }: FollowUpColumns, [events, censored]: Side[]) {
  if (!NAMES_LAST_CONTACT.test(time) || NAMES_EVENT_TIME.test(time)) return [];
  const { numbers } = findColumn(table, time);
  const other = table.columns.find(
    (column) =>
      column.type === 'number' &&
      NAMES_EVENT_TIME.test(column.name) &&
      shareFilled(column, events.rows) >= NEARLY_ALL &&
      shareFilled(column, censored.rows) === 0 &&
      events.rows.some((row) => column.numbers[row] > numbers[row]),
  );
  if (!other) return [];
  return [
    `Events are timed by ${quote(time)}, though ${quote(other.name)} gives later times for them. If that is the time ` +
      `of the event, choose it as the follow-up time, and ${quote(time)} as the follow-up of those without the event.`,
  ];
}

/** A status that is filled in only when the event happened would leave out everyone else. */
function requireCensoredStatus(table: Table, chosen: FollowUpColumns, [events, censored]: Side[]) {
  if (censored.rows.length > 0) return;
  const { cells } = findColumn(table, chosen.status);
  const { numbers } = findColumn(table, chosen.censoredTime ?? chosen.time);
  const blank = cells.filter((cell, row) => cell === null && numbers[row] >= 0).length;
  if (blank < Math.max(FEWEST_GAPS, UNEVEN.difference * events.rows.length)) return;
  throw new InputError(
    'status-depends-on-outcome',
    `${table.name}, column ${quote(chosen.status)} records only events, and is empty for ${counted(blank, 'patient')} ` +
      `with a follow-up time. ${BIAS} Give them a status in the file, or choose a column that has one for everyone.`,
  );
}

/** One time per row; NaN where the time or the status is unknown. */
export function readFollowUpTimes(
  table: Table,
  chosen: FollowUpColumns,
  events: Uint8Array,
): { values: Float64Array; warnings: string[] } {
  const { time, censoredTime } = chosen;
  const { cells: statuses } = findColumn(table, chosen.status);
  const known = indices(events.length).filter((row) => statuses[row] !== null);
  const censored = known.filter((row) => !events[row]);
  const second = censoredTime ? lengthsOfTime(table, censoredTime, censored) : null;
  if (censoredTime) requireOneUnit(table, time, censoredTime);
  const fromSecond = new Set(censored.filter((row) => second && second[row] >= 0));
  const first = lengthsOfTime(
    table,
    time,
    known.filter((row) => !fromSecond.has(row)),
  );
  const values = new Float64Array(events.length).fill(NaN);
  for (const row of known) values[row] = (second && fromSecond.has(row) ? second : first)[row];

  const sides = [known.filter((row) => events[row]), censored].map((rows, at): Side => {
    // Some exports write 0 where a time does not apply.
    const isAllZero = rows.length >= FEWEST_GAPS && !rows.some((row) => values[row] > 0);
    const lacking = rows.filter((row) => isAllZero || Number.isNaN(values[row]));
    return { hasEvent: at === 0, rows, lacking };
  });
  requireCensoredStatus(table, chosen, sides);
  const warnings = [
    ...checkGaps(table, chosen, sides),
    ...lastContactWarnings(table, chosen, sides),
  ];
  if (censoredTime && censoredTime !== time) {
    warnings.push(
      `The follow-up of ${counted(fromSecond.size, 'patient')} without the event was taken from ${quote(censoredTime)}, and all other times from ${quote(time)}.`,
    );
  }
  return { values, warnings };
}
