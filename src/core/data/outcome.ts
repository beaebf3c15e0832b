import { InputError } from './errors';
import { readFollowUpTimes } from './follow-up-times';
import { hasConflict } from './merge-rows';
import { option, type ValuesOf, type OptionValues } from './options';
import { findColumn, levelsOf, numbersOf, type Column, type Table } from './table';
import { listed } from './text';

export const outcomeOptions = {
  outcome: option.column({
    label: 'Outcome',
    help: 'The clinical measurement, or the yes/no column, that the subtypes should differ in. Leave it empty for survival.',
    replaces: 'survival',
    level: 'data',
  }),
  survival: option.columns({
    label: 'Survival outcome',
    help: 'For a time to an event: the follow-up time, and the column that says how it ended.',
    parts: ['Follow-up time', 'Status'],
    replaces: 'outcome',
    level: 'data',
  }),
  event: option.levels({
    label: 'Status that means the event happened',
    help: 'Files code this as 1, as 2 or in words, so it is never guessed.',
    of: 'survival',
    level: 'data',
    required: true,
    shownWhen: { option: 'survival' },
  }),
  censored: option.levels({
    label: 'Statuses that count as censored',
    help: 'Needed only when there are more than two statuses, such as a transplant beside death.',
    of: 'survival',
    level: 'data',
    shownWhen: { option: 'survival' },
  }),
  censoredTime: option.column({
    label: 'Follow-up of those without the event',
    help: 'Needed only when it has a column of its own, such as days_to_last_follow_up beside days_to_death.',
    accepts: ['number'],
    level: 'data',
    shownWhen: { option: 'survival' },
  }),
};

export type OutcomeOptions = ValuesOf<typeof outcomeOptions>;

/** Each array has one entry per row of the table; NaN in `values` marks an unknown outcome. */
export type Outcome = { name: string; values: Float64Array; warnings: string[] } & (
  | { kind: 'continuous' }
  | { kind: 'binary'; /** The labels of 0 and 1. */ levels: [string, string] }
  | {
      kind: 'survival';
      /** 1 for an event, 0 for censoring at the time in `values`. */ events: Uint8Array;
      /** 1 where that censoring was by a competing event; absent when none was named. */
      competing?: Uint8Array;
    }
);

const quoted = (values: string[]): string =>
  listed(
    values.map((value) => `"${value}"`),
    10,
  );

const NO_EVENT = /^(0|no$|false$|alive|living|censor)/i;

function readEvents(table: Table, status: Column, options: OutcomeOptions, rivals: string[]) {
  const levels = levelsOf(status);
  const choices = levels.map(({ value, count }) => ({ value, label: `${value} (${count})` }));
  const values = levels.map((level) => level.value);
  const isAmong = (cell: string | null, chosen: string[]) =>
    chosen.some((value) => value === cell || (status.type === 'number' && +value === Number(cell)));
  const place = `${table.name}, column "${status.name}"`;
  if (!values.some((value) => isAmong(value, options.event))) {
    if (values.length === 1 && (options.event.length > 0 || NO_EVENT.test(values[0]))) {
      const wanted = options.event.length > 0 ? ` and never ${quoted(options.event)}` : '';
      const message = `${place} holds only ${quoted(values)}${wanted}, so there are no events. Check the column and its coding.`;
      throw new InputError('no-events', message);
    }
    const message = `${place} holds ${quoted(values)}. Say which of these means the event happened.`;
    throw new InputError('which-event', message, { option: 'event', choices });
  }
  const rest = values.filter((value) => !isAmong(value, options.event));
  const stray = rivals.find((rival) => !rest.some((value) => isAmong(value, [rival])));
  if (stray !== undefined) {
    const message = `${place} has no status "${stray}" besides the event, so that cannot be a competing event.`;
    const open = choices.filter(({ value }) => rest.includes(value));
    throw new InputError('which-competing', message, { option: 'competing', choices: open });
  }
  const others = rest.filter((value) => !isAmong(value, rivals));
  const warnings: string[] = [];
  if (others.length > 1) {
    const competing =
      'If one of them prevents the event (a competing event), results describe the risk among ' +
      'those still free of both, and survival curves overstate how many will have the event.';
    if (!others.every((value) => isAmong(value, options.censored))) {
      throw new InputError(
        'third-status',
        `${place} has more than two statuses: besides the event there are ${quoted(others)}. ` +
          `Count each as the event or as censored. ${competing}`,
        {
          option: 'censored',
          choices: choices.filter(({ value }) => others.includes(value)),
          together: true,
        },
      );
    }
    warnings.push(`The statuses ${quoted(others)} all count as censored. ${competing}`);
  }
  const marked = (chosen: string[]) =>
    Uint8Array.from(status.cells, (cell) => (cell !== null && isAmong(cell, chosen) ? 1 : 0));
  return {
    events: marked(options.event),
    warnings,
    ...(rivals.length > 0 && { competing: marked(rivals) }),
  };
}

function readSurvival(table: Table, options: OutcomeOptions, competing: string[]): Outcome {
  const [time, status] = options.survival;
  // A wrong column is pointed out before any question about the statuses.
  numbersOf(table, time);
  const { warnings, ...endings } = readEvents(table, findColumn(table, status), options, competing);
  const columns = { time, status, censoredTime: options.censoredTime };
  const { values, warnings: ofTimes } = readFollowUpTimes(table, columns, endings.events);
  return { kind: 'survival', name: time, values, ...endings, warnings: [...warnings, ...ofTimes] };
}

export function hasOutcome(options: Partial<OutcomeOptions>): boolean {
  return Boolean(options.outcome) || Boolean(options.survival?.length);
}

/** Takes any method's options; empty when they name no outcome. */
export function outcomeColumns({ outcome, survival, censoredTime }: OptionValues): string[] {
  return [outcome ?? [survival, censoredTime]].flat(2).filter((name) => typeof name === 'string');
}

/** A fit's outcome as a new cohort's table has it, perhaps with all times in one column; or null. */
export function outcomeOptionsIn(table: Table, fitted: OutcomeOptions): OutcomeOptions | null {
  const columnOf = (name: string | null) => table.columns.find((column) => column.name === name);
  const isFilled = (name: string | null) => {
    const column = columnOf(name);
    return column !== undefined && (hasConflict(column) || column.cells.some(Boolean));
  };
  if (fitted.outcome !== null) return isFilled(fitted.outcome) ? fitted : null;
  const [time, status] = fitted.survival;
  const censoredTime = isFilled(fitted.censoredTime) ? fitted.censoredTime : null;
  const hasTimes = isFilled(time) || (columnOf(time) && censoredTime);
  return hasTimes && isFilled(status) ? { ...fitted, censoredTime } : null;
}

/** `competing` are the statuses that are neither the event nor censoring. */
export function readOutcome(
  table: Table | null,
  options: OutcomeOptions,
  competing: string[] = [],
): Outcome {
  if (!table) throw new InputError('no-clinical', 'Add the clinical table that holds the outcome.');
  const { outcome: name, survival } = options;
  if ((name === null) === (survival.length === 0)) {
    const message = 'Name one outcome: either a column, or a follow-up time with its status.';
    throw new InputError('which-outcome', message, { option: 'outcome' });
  }
  if (name === null) return readSurvival(table, options, competing);
  const column = findColumn(table, name);
  const levels = levelsOf(column).map((level) => level.value);
  if (levels.length < 2) {
    throw new InputError(
      'constant-outcome',
      `${table.name}, column "${name}" does not vary between the samples. Choose another outcome.`,
    );
  }
  if (levels.length > 2) {
    return { kind: 'continuous', name, values: numbersOf(table, name), warnings: [] };
  }
  const values = Float64Array.from(column.cells, (cell) => {
    return cell === null ? NaN : levels.indexOf(cell);
  });
  return { kind: 'binary', name, values, levels: [levels[0], levels[1]], warnings: [] };
}

export function selectOutcome(outcome: Outcome, rows: readonly number[]): Outcome {
  const values = Float64Array.from(rows, (row) => outcome.values[row]);
  if (outcome.kind !== 'survival') return { ...outcome, values };
  const pick = (flags: Uint8Array) => Uint8Array.from(rows, (row) => flags[row]);
  const { events, competing } = outcome;
  return {
    ...outcome,
    values,
    events: pick(events),
    ...(competing && { competing: pick(competing) }),
  };
}
