import { extent } from '../../numeric/vector';
import type { Dataset } from '../dataset';
import { option, type ValuesOf } from '../options';
import type { Column } from '../table';
import { TIME_UNITS } from '../time-units';
import { holdsVisitLabels } from './labels';
import { findSeries, groupByStem } from './wide';

export const visitOptions = {
  subject: option.column({
    label: 'Subject',
    help: 'The column that says which patient or subject each row belongs to.',
    level: 'data',
    required: true,
  }),
  time: option.column({
    label: 'Time',
    help: 'The time, date or label (Baseline, Week 6) of each visit. Leave it empty if each visit has its own column, such as score_m0 and score_m6.',
    level: 'data',
  }),
  value: option.columns({
    label: 'Measurement',
    help: 'What was measured at each visit. If each visit has its own column, choose all those columns.',
    accepts: ['number'],
    level: 'data',
    required: true,
  }),
  repeatedVisits: option.choice({
    label: 'Repeated visits at one time',
    help: 'What to do when a subject has several rows at the same time.',
    choices: {
      keep: 'Keep them all, as repeated measurements',
      mean: 'Use their mean',
      first: 'Use the first in the file',
      last: 'Use the last in the file',
    },
    default: null,
    askedAgain: true,
  }),
  sinceFirstVisit: option.boolean({
    label: 'Count time from the first visit',
    help: 'Makes each subject’s first visit time zero. Dates are always counted this way.',
    default: false,
    shownWhen: { option: 'time' },
  }),
  dateUnit: option.choice({
    label: 'Unit for dates',
    help: 'When the time column holds dates, the time since the first visit is counted in this unit.',
    choices: { days: 'Days', weeks: 'Weeks', months: 'Months', years: 'Years' },
    default: 'years',
    shownWhen: { option: 'time' },
  }),
  labelUnit: option.choice({
    label: 'Unit for visit labels',
    help: 'Labels and column names such as Week 6 and pain_3m become times in this unit; without it, in the smallest unit that they name.',
    choices: TIME_UNITS,
    default: null,
  }),
  labelTimes: option.list({
    label: 'Times of visit labels',
    help: 'Sets or corrects the time of a label, as in Screening=-2. With no time, as in Unscheduled=, those visits are left out.',
    askedAgain: true,
    shownWhen: { option: 'time' },
  }),
};

export type VisitOptions = ValuesOf<typeof visitOptions>;

const SUBJECT_NAME = /(^|[^a-z])(id|pid)$|subj|patient|participant|person|donor|individual/i;
/** Most telling first. */
const TIME_NAMES = [
  /^(time|years?|months?|weeks?|days?|hours?)$/i,
  /date|(^|[^a-z])(time|year|month|week|day|hour)/i,
  /visit|wave|^t$/i,
  /age/i,
];

const distinctCount = (column: Column): number => new Set(column.cells).size;

/** The share of a subject's successive rows in which the value changes. */
function changeRate(column: Column, subject: Column): number {
  const latest = new Map<string | null, string>();
  let [pairs, changes] = [0, 0];
  column.cells.forEach((cell, row) => {
    if (cell === null) return;
    const previous = latest.get(subject.cells[row]);
    if (previous !== undefined) pairs++;
    if (previous !== undefined && previous !== cell) changes++;
    latest.set(subject.cells[row], cell);
  });
  return changes / Math.max(1, pairs);
}

function suggestLong(columns: Column[], subject: Column, labels: boolean): Partial<VisitOptions> {
  const varying = columns.filter((one) => changeRate(one, subject) > 0.3);
  const changing = varying.filter(({ type }) => type !== 'text');
  const named = TIME_NAMES.flatMap((form) => changing.filter(({ name }) => form.test(name)));
  // Labels tell more than a visit's number or an age does.
  const isExact = named[0] && TIME_NAMES.slice(0, 2).some((form) => form.test(named[0].name));
  const labelled = labels && !isExact ? varying.find(holdsVisitLabels) : undefined;
  const time = labelled ?? named[0] ?? changing.find(({ type }) => type === 'date') ?? changing[0];
  if (!time) return {};
  const value = changing.find(
    (one) => one !== time && one.type === 'number' && !named.includes(one),
  );
  const [earliest, latest] = extent(time.numbers);
  return {
    time: time.name,
    ...(value && { value: [value.name] }),
    ...(time.type === 'date' && latest - earliest < 730 && { dateUnit: 'days' }),
  };
}

/** A guess from the columns' names and from how they change within subjects. `labels` allows a time in words. */
export function suggestVisitOptions(data: Dataset, labels = true): Partial<VisitOptions> {
  const table = data.shape === 'table' ? data.table : data.clinical;
  if (!table || table.columns.length === 0) return {};
  const { columns } = table;
  const repeats = (column: Column) => distinctCount(column) < 0.9 * table.lines.length;
  const named = columns.filter(({ name }) => SUBJECT_NAME.test(name));
  const subject = named.find(repeats) ?? named[0] ?? columns[0];
  if (repeats(subject)) {
    const { value, ...rest } = suggestLong(columns, subject, labels);
    return { subject: subject.name, ...rest, ...(value && data.shape === 'table' && { value }) };
  }
  const numeric = columns.filter(({ type }) => type === 'number').map(({ name }) => name);
  const [longest] = groupByStem(findSeries(numeric)).sort((a, b) => b.length - a.length);
  return { subject: subject.name, ...(longest && { value: longest.map(({ column }) => column) }) };
}
