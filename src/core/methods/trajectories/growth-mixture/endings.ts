// How each subject's follow-up ended, for the joint model.
import { InputError } from '@core/data/errors';
import { followUpPairs, startsBeforeEntry } from '@core/data/follow-up-columns';
import { readOutcome } from '@core/data/outcome';
import { findColumn, levelsOf, numbersOf, type Column, type Table } from '@core/data/table';
import { counted, formatNumber } from '@core/data/text';
import type { Visits } from '@core/data/visits';
import { extent, indices, median, quantile } from '@core/numeric/vector';
import type { Options } from './options';

/** One entry per subject, in the units of the file. Where all three are 0, nothing is known. */
export interface Endings {
  entries: Float64Array;
  exits: Float64Array;
  /** 0 is censoring, 1 the event, and the competing events follow. */
  causes: Uint8Array;
  /** Of the causes, such as `status = 2`. */
  names: string[];
  /** The follow-up column. */
  timeLabel: string;
  /** Follow-up time in one unit of visit time; null when the two are not known to be one clock. */
  clock: number | null;
  /** The analyst gave the units, but the two times still do not look like one clock. */
  isClockDoubtful: boolean;
}

export function selectEndings(endings: Endings, subjects: readonly number[]): Endings {
  return {
    ...endings,
    entries: Float64Array.from(subjects, (subject) => endings.entries[subject]),
    exits: Float64Array.from(subjects, (subject) => endings.exits[subject]),
    causes: Uint8Array.from(subjects, (subject) => endings.causes[subject]),
  };
}

/** Every row of each subject, since the ending may stand on a row without a measurement. */
function rowsBySubject(table: Table, { ids, usedColumns }: Visits): number[][] {
  const rows = new Map(ids.map((id): [string | null, number[]] => [id, []]));
  findColumn(table, usedColumns[0]).cells.forEach((id, row) => rows.get(id)?.push(row));
  return [...rows.values()];
}

function perSubject(table: Table, subjects: number[][], values: Float64Array, name: string) {
  return Float64Array.from(subjects, (rows) => {
    const [first, ...others] = rows.filter((row) => !Number.isNaN(values[row]));
    const differing = others.find((row) => values[row] !== values[first]);
    if (differing === undefined) return values[first] ?? NaN;
    throw new InputError(
      'changing-follow-up',
      `${table.name}, rows ${table.lines[first]} and ${table.lines[differing]}: "${name}" differs ` +
        'between two rows of one subject. It must describe the whole of the follow-up, so choose a ' +
        'column that is the same on all of a subject’s rows.',
      { option: 'survival' },
    );
  });
}

function readCauses(table: Table, options: Options) {
  const { event, competing, censored, survival } = options;
  const status = findColumn(table, survival[1]);
  const isAmong = (cell: string | null, chosen: string[]) =>
    chosen.some((value) => value === cell || (status.type === 'number' && +value === Number(cell)));
  const levels = levelsOf(status).map(({ value }) => value);
  const misnamed = competing.find(
    (value) => isAmong(value, [...event, ...censored]) || !isAmong(value, levels),
  );
  if (misnamed !== undefined) {
    const message = `${table.name}, column "${status.name}": "${misnamed}" cannot be a competing event, as it is not there or has another part already.`;
    throw new InputError('bad-option', message, { option: 'competing' });
  }
  // The event must be named and present, whatever competes with it.
  const isNamed = levels.some((level) => isAmong(level, event));
  const ending = { ...options, outcome: null, event: isNamed ? [...event, ...competing] : event };
  const { values: times, warnings } = readOutcome(table, ending);
  const kinds = [event, ...competing.map((value) => [value])];
  const causes = Float64Array.from(status.cells, (cell) =>
    cell === null ? NaN : 1 + kinds.findIndex((values) => isAmong(cell, values)),
  );
  const names = kinds.map((values) => `${status.name} = ${values.join(' or ')}`);
  return { times, causes, names, warnings };
}

export function lastVisitTimes({ ids, offsets, times }: Visits): number[] {
  return ids.map((_, subject) => times[offsets[subject + 1] - 1]);
}

/** On one clock, follow-up ends at or soon after the last visit. Units such as weeks and months differ by more. */
const SAME_CLOCK = { lowest: 0.9, highest: 2.5 };

function seemsOneClock(visits: Visits, exits: Float64Array, clock: number): boolean {
  const ratios = lastVisitTimes(visits).flatMap((last, subject) =>
    last > 0 && exits[subject] > 0 ? exits[subject] / (clock * last) : [],
  );
  return median(ratios) >= SAME_CLOCK.lowest && quantile(ratios, 0.25) <= SAME_CLOCK.highest;
}

function entersLate({ ids, offsets, times }: Visits, exits: Float64Array, clock: number): boolean {
  const shares = ids.flatMap((_, at) =>
    exits[at] > 0 ? (times[offsets[at]] * clock) / exits[at] : [],
  );
  return median(shares) > 0.25;
}

const FEWEST_EVENTS = 5;

export function readEndings(
  table: Table,
  visits: Visits,
  options: Options,
): { endings: Endings; warnings: string[] } {
  const { survival, entry, followUpUnits } = options;
  const read = readCauses(table, options);
  const subjects = rowsBySubject(table, visits);
  const exits = perSubject(table, subjects, read.times, survival[0]);
  const causes = perSubject(table, subjects, read.causes, survival[1]);
  const entries =
    entry === null
      ? exits.map(() => 0)
      : perSubject(table, subjects, numbersOf(table, entry), entry);
  const everyone = indices(subjects.length);
  const late = everyone.find((at) => entries[at] < 0 || entries[at] > exits[at]);
  if (late !== undefined) {
    const message = `${table.name}, row ${table.lines[subjects[late][0]]}: the time of entry, ${formatNumber(entries[late], 6)}, must lie between 0 and the end of follow-up, ${formatNumber(exits[late], 6)}. Both must be on one clock.`;
    throw new InputError('bad-entry', message, { option: 'entry' });
  }
  const unknown = everyone.filter((at) => Number.isNaN(entries[at] + exits[at] + causes[at]));
  for (const at of unknown) entries[at] = exits[at] = causes[at] = 0;
  read.names.forEach((name, cause) => {
    const count = causes.filter((own) => own === cause + 1).length;
    if (count >= FEWEST_EVENTS) return;
    const message = `${table.name} has ${counted(count, 'subject')} with ${name} and a usable visit; a hazard needs at least ${FEWEST_EVENTS}. Count it as censored, or fit the classes without it.`;
    throw new InputError('too-few-events', message, { option: cause > 0 ? 'competing' : 'event' });
  });
  const instant = everyone.filter((at) => exits[at] === 0 && causes[at] > 0);
  const [shortest] = extent(exits.filter((exit) => exit > 0));
  if (!Number.isFinite(shortest)) {
    const message = `${table.name}, column "${survival[0]}": every follow-up time is 0. Choose another column.`;
    throw new InputError('bad-survival-time', message, { option: 'survival' });
  }
  for (const at of instant) exits[at] = shortest / 2;
  const isOneClock = seemsOneClock(visits, exits, followUpUnits ?? 1);
  const warnings = [
    ...read.warnings,
    entry === null &&
      isOneClock &&
      entersLate(visits, exits, followUpUnits ?? 1) &&
      `Most subjects were first seen well after "${survival[0]}" starts, and had to be free of the event until then. Without a time of entry the hazards and risks are too low.`,
    unknown.length > 0 &&
      `The follow-up of ${counted(unknown.length, 'subject')} is incomplete in the table, so only their measurements were used.`,
    instant.length > 0 &&
      `${counted(instant.length, 'event')} at time 0 ${instant.length > 1 ? 'were' : 'was'} put at ${formatNumber(shortest / 2)}, half the shortest follow-up.`,
    entry === null &&
      startsBeforeEntry(exits.filter((exit) => exit > 0)) &&
      `No follow-up in "${survival[0]}" ends before ${formatNumber(shortest)}. If it counts from before subjects joined, as an age does, give their time of entry, or the hazards will be wrong.`,
    !isOneClock &&
      `"${survival[0]}" and "${visits.timeLabel}" do not seem to share a unit and an origin. The classes do not depend on that, but a new patient’s risk does` +
        (followUpUnits === null
          ? ': to get risks, say how many follow-up units make one unit of visit time.'
          : ': check the follow-up units.'),
  ].filter((warning) => warning !== false);
  const clock = followUpUnits ?? (isOneClock ? 1 : null);
  const { names } = read;
  const endings = {
    entries,
    exits,
    causes: Uint8Array.from(causes),
    names,
    clock,
    isClockDoubtful: !isOneClock,
  };
  return { endings: { ...endings, timeLabel: survival[0] }, warnings };
}

/** Points out columns that look like a follow-up time and a status. Which status is the event is never guessed. */
export function followUpHints(table: Table, visits: Visits): string[] {
  const subjects = rowsBySubject(table, visits);
  const isSteady = ({ name, cells }: Column) =>
    !visits.usedColumns.includes(name) &&
    subjects.every((rows) => new Set(rows.flatMap((row) => cells[row] ?? [])).size < 2);
  const steady = table.columns.filter(isSteady);
  const pair = followUpPairs({ ...table, columns: steady }).at(0);
  if (!pair) return [];
  return [
    `"${pair.time}" and "${pair.status}" look like a follow-up time and how it ended. If subjects who worsen die or leave sooner, ` +
      'their class can seem too small. Choose them as the follow-up time and the status, to fit the classes together with the event.',
  ];
}
