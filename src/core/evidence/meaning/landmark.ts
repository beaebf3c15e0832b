import type { Run } from '../../analysis/run';
import { asTableData, selectSamples, type Dataset } from '../../data/dataset';
import { InputError } from '../../data/errors';
import { mergeRows, rowsByKey } from '../../data/merge-rows';
import { option, type ValuesOf } from '../../data/options';
import type { Outcome } from '../../data/outcome';
import { findColumn, selectTableRows, type Table } from '../../data/table';
import { counted, formatNumber } from '../../data/text';
import { convertTime, TIME_UNITS, unitStatedIn } from '../../data/time-units';
import { visitTable, withLabelUnit, type Visits } from '../../data/visits';
import { isLater } from '../../models/survival/follow-up';
import { indices, median } from '../../numeric/vector';
import { positionsOf } from '../features';
import { asFollowUp } from '../outcomes';
import { idsOf } from '../subjects';

export interface Landmark {
  /** Counted from the landmark; unknown for those whose follow-up had ended by then. */
  outcome: Outcome;
  labels: number[];
  notes: string[];
}

const { hours, days, weeks, months, years } = TIME_UNITS;
const FOLLOW_UP_UNITS = { hours, days, weeks, months, years };

export const unitOptions = {
  followUpUnit: option.choice({
    label: 'Unit of the follow-up time',
    help: 'Needed unless the column’s name states it, as os_months does.',
    choices: { same: 'The same as the visit times', ...FOLLOW_UP_UNITS },
    default: null,
    level: 'data',
  }),
  visitUnit: option.choice({
    label: 'Unit of the visit times',
    help: 'Needed unless the column’s name, its dates or its labels give it.',
    choices: TIME_UNITS,
    default: null,
    level: 'data',
    shownWhen: { option: 'followUpUnit', is: [null, ...Object.keys(FOLLOW_UP_UNITS)] },
  }),
};

export type UnitOptions = Partial<ValuesOf<typeof unitOptions>>;

/** Visits may pass the end of a follow-up time that was rounded, by this factor. */
const ROUNDED = 1.05;

/**
 * From visit time to follow-up time. A landmark in the wrong unit would count as at risk people who
 * were already dead, and the values cannot give the unit away: visits may stop long before follow-up.
 */
function timeScale({ timeLabel, source }: Visits, { name }: Outcome, units: UnitOptions) {
  if (units.followUpUnit === 'same') {
    return { convert: (time: number) => time, said: `"${name}" has the unit of the visit times` };
  }
  const ask = (option: keyof UnitOptions, what: string) =>
    new InputError(
      'which-time-unit',
      `${source}: the landmark must be placed on both time scales. Say what unit ${what} in.`,
      { option, choices: unitOptions[option].choices },
    );
  const to = units.followUpUnit ?? unitStatedIn(name);
  if (!to) throw ask('followUpUnit', `the follow-up time ("${name}") is`);
  const from = units.visitUnit ?? unitStatedIn(timeLabel);
  if (!from) throw ask('visitUnit', `the visit times ("${timeLabel}") are`);
  return {
    convert: (time: number) => convertTime(time, from, to),
    said: `The visit times are in ${from} and "${name}" is in ${to}`,
  };
}

/** A visit can follow a relapse, but not the end of a follow-up without the event. */
function requireOneStart(visits: Visits, outcome: Outcome, lastVisits: number[]): void {
  const { times, events } = asFollowUp(outcome);
  const known = indices(lastVisits.length).filter((at) => times[at] >= 0);
  const censored = known.filter((at) => !events[at]);
  const judged = censored.length > 0 ? censored : known;
  const late = judged.filter((at) => lastVisits[at] > ROUNDED * times[at]);
  if (late.length <= judged.length / 2) return;
  throw new InputError(
    'time-scales-differ',
    `${visits.source}: many visits come after the end of follow-up in "${outcome.name}". Check both units. The ` +
      'visit times and the follow-up time must also count from the same moment, such as entry to the study.',
  );
}

/** One row per id of the result, from all of a subject's rows: a death may be noted only on the last. */
export function subjectTable(run: Run, visits: Visits): Table {
  const [subject] = visits.usedColumns;
  const table = visitTable(run.data, subject);
  const rows = rowsByKey(findColumn(table, subject).cells);
  return mergeRows(
    table,
    idsOf(run).map((id) => ({ who: `the subject "${id}"`, rows: rows.get(id) ?? [] })),
  );
}

function visitsUpTo(data: Dataset, visits: Visits, landmark: number): Dataset {
  const rows = [...visits.rows.filter((_, visit) => visits.times[visit] <= landmark)].sort(
    (a, b) => a - b,
  );
  if (rows.length === 0) {
    throw new InputError(
      'landmark-too-early',
      `No visit is at or before ${formatNumber(landmark)}. Choose a later landmark.`,
    );
  }
  if (data.shape === 'matrix') return selectSamples(data, rows);
  const { table } = asTableData(data);
  if (visits.wideColumns.length === 0) return { ...data, table: selectTableRows(table, rows) };
  const later = visits.wideColumns
    .filter(({ time }) => time > landmark)
    .map(({ column }) => column);
  const columns = table.columns.map((column) =>
    later.includes(column.name)
      ? { ...column, cells: column.cells.map(() => null), numbers: column.numbers.map(() => NaN) }
      : column,
  );
  return { ...data, table: { ...table, columns } };
}

/**
 * Classes from whole trajectories look ahead: only those who live long can show a long course.
 * So subjects are classified on the visits up to the landmark, and followed from there.
 */
export function fromLandmark(
  run: Run,
  visits: Visits,
  outcome: Outcome,
  units: UnitOptions,
  given?: number,
): Landmark {
  const landmark = given ?? Number(median(visits.times).toPrecision(2));
  const { convert, said } = timeScale(visits, outcome, units);
  const lastVisits = positionsOf(idsOf(run), visits.ids).map((subject) =>
    convert(visits.times[visits.offsets[subject + 1] - 1]),
  );
  requireOneStart(visits, outcome, lastVisits);
  const early = run.method.predict?.(
    run.fit.model,
    visitsUpTo(run.data, visits, landmark),
    withLabelUnit(run.data, run.options),
  ).groups;
  const labels = positionsOf(idsOf(run), early?.ids ?? []).map((at) => early?.labels[at] ?? 0);
  const start = convert(landmark);
  const values = outcome.values.map((time) => (isLater(time, start) ? time - start : NaN));
  const ended = outcome.values.filter((time) => time >= 0 && !isLater(time, start)).length;
  const unseen = indices(labels.length).filter((at) => labels[at] === 0 && values[at] > 0).length;
  if (ended > 0 && values.every(Number.isNaN)) {
    throw new InputError(
      'landmark-too-late',
      `No one is followed beyond ${formatNumber(landmark)}. Choose an earlier landmark.`,
    );
  }
  const notes = [
    `Subjects were classified on their visits up to ${visits.timeLabel} = ${formatNumber(landmark)}` +
      `${given === undefined ? ' (the median visit time)' : ''}, and survival counts from that landmark. It leaves out ` +
      `${counted(ended, 'subject')} whose follow-up had ended by then${unseen > 0 ? ` and ${unseen} without an earlier visit` : ''}. ` +
      'The class curves themselves were estimated from all visits.',
    `${said}, so the landmark is at ${formatNumber(start)} on the scale of follow-up. Both are taken to count from the same moment.`,
  ];
  return {
    outcome: { ...outcome, name: `${outcome.name} since the landmark`, values },
    labels,
    notes,
  };
}
