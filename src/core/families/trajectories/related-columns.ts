// The columns that are related to the classes once these are fixed: their predictors and outcomes.
import { codeCovariates, covariateNames, encodeCovariates } from '@core/data/covariates';
import { InputError } from '@core/data/errors';
import { followUpPairs, looksCensored, startsBeforeEntry } from '@core/data/follow-up-columns';
import { hasConflict, mergeRows, rowsByKey } from '@core/data/merge-rows';
import { option, when, type ValuesOf } from '@core/data/options';
import { outcomeOptions, readOutcome, selectOutcome, type Outcome } from '@core/data/outcome';
import { findColumn, levelsOf, selectCells, type Table } from '@core/data/table';
import { counted } from '@core/data/text';
import { baselineCovariates, type Visits } from '@core/data/visits';
import { restates } from '@core/data/visits/baseline';
import {
  cellOf,
  columnsOf,
  matrixOf,
  rowOf,
  selectRows,
  withIntercept,
} from '@core/numeric/matrix';
import type { Matrix } from '@core/numeric/matrix';
import { findWhitening } from '@core/numeric/orthonormal-design';
import { varies } from '@core/numeric/standardise';
import { indices, sum } from '@core/numeric/vector';

const afterwards = { level: 'basic', afterFit: true } as const;
const ofSurvival = { ...afterwards, shownWhen: when('classSurvival') };

export const relatedOptions = {
  classPredictors: option.columns({
    label: 'What predicts class',
    help: 'Baseline columns, such as age or treatment. Each gets odds ratios that allow for subjects put in the wrong class. They do not change the classes.',
    ...afterwards,
  }),
  classOutcomes: option.columns({
    label: 'What class predicts',
    help: 'Continuous or yes/no columns with one value for each subject. They are compared between the classes, allowing for subjects put in the wrong one.',
    ...afterwards,
  }),
  classSurvival: option.columns({
    label: 'Survival that class predicts',
    help: 'A follow-up time and its status, for hazard ratios between classes that were found without it.',
    parts: ['Later follow-up time', 'Later status'],
    ...afterwards,
  }),
  classEvent: option.levels({
    label: 'Later status that means the event happened',
    help: outcomeOptions.event.help,
    of: 'classSurvival',
    required: true,
    ...ofSurvival,
  }),
  classCensored: option.levels({
    label: 'Later statuses that count as censored',
    help: outcomeOptions.censored.help,
    of: 'classSurvival',
    ...ofSurvival,
  }),
  classCensoredTime: option.column({
    label: 'Later follow-up of those without the event',
    help: outcomeOptions.censoredTime.help,
    accepts: ['number'],
    ...ofSurvival,
  }),
};

type Options = ValuesOf<typeof relatedOptions> & { categorical: string[] };

/** `subjects` are those with every value, by their place in the visits; the values are theirs alone. */
export interface RelatedColumns {
  /** The `names` are those of the last columns. Any before them are only adjusted for. */
  predictors: { subjects: number[]; names: string[]; values: Matrix } | null;
  outcomes: { subjects: number[]; outcome: Outcome }[];
}

/** What the class model has used already. */
interface Used {
  /** The event and the predictors that shaped the classes. */
  columns: string[];
  /** Those predictors among the encoded covariates. */
  membership: number[];
}

const FEWEST = { subjects: 20, events: 5 };
const OWN_NAMES: Record<string, string> = {
  event: 'classEvent',
  censored: 'classCensored',
  censoredTime: 'classCensoredTime',
};

function requireEnough(table: Table, subjects: number[], what: string, option: string): void {
  if (subjects.length >= FEWEST.subjects) return;
  const message = `${table.name} has ${what} for only ${counted(subjects.length, 'subject')}; at least ${FEWEST.subjects} are needed. Leave out what is mostly empty.`;
  throw new InputError('too-small', message, { option });
}

/** The estimates take a column to be independent of the measurements within a class, which a copy of one is not. */
function refuseCopy(
  visits: Visits,
  subjects: number[],
  values: Float64Array,
  name: string,
  option: string,
): void {
  const { offsets, measures, source } = visits;
  for (const [which, visitOf] of [
    ['first', (subject: number) => offsets[subject]],
    ['last', (subject: number) => offsets[subject + 1] - 1],
  ] as const) {
    const measured = columnsOf(selectRows(visits.values, subjects.map(visitOf)));
    const copied = measured.findIndex((own) => restates(values, own));
    if (copied < 0) continue;
    const message = `${source}: "${name}" repeats "${measures[copied]}" at the ${which} visit, from which the classes are made. Leave it out.`;
    throw new InputError('column-used-twice', message, { option });
  }
}

function readPredictors(table: Table, visits: Visits, options: Options, { membership }: Used) {
  const option = 'classPredictors';
  const codings = codeCovariates(table, options.classPredictors, options.categorical);
  const constant = codings.find(({ levels }) => levels && levels.length < 2)?.column;
  const [own, shaping] = [encodeCovariates(table, codings), baselineCovariates(visits)];
  const subjects = indices(own.rows).filter((at) => !rowOf(own, at).some(Number.isNaN));
  requireEnough(table, subjects, 'every predictor of class', option);
  const values = matrixOf(subjects.length, membership.length + own.columns, (member, at) =>
    at < membership.length
      ? cellOf(shaping, subjects[member], membership[at])
      : cellOf(own, subjects[member], at - membership.length),
  );
  const names = covariateNames(codings);
  const whitening = findWhitening(withIntercept(values));
  if (constant !== undefined || typeof whitening === 'number') {
    const all = [...membership.map((at) => covariateNames(visits.codings)[at]), ...names];
    const name = constant ?? all[Number(whitening) - 1];
    const message = `${table.name}: "${name}" is constant, or follows exactly from the other predictors of class. Leave it out.`;
    throw new InputError('redundant-covariate', message, { option });
  }
  columnsOf(selectRows(own, subjects)).forEach((column, at) =>
    refuseCopy(visits, subjects, column, names[at], option),
  );
  return { subjects, names, values };
}

function readKnown(table: Table, name: string | null, options: Options): Outcome {
  try {
    return readOutcome(table, {
      outcome: name,
      survival: name === null ? options.classSurvival : [],
      event: options.classEvent,
      censored: options.classCensored,
      censoredTime: options.classCensoredTime,
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { code, message, remedy } = error;
    const asked = name === null ? 'classSurvival' : 'classOutcomes';
    throw new InputError(code, message, {
      ...remedy,
      option: OWN_NAMES[remedy?.option ?? ''] ?? asked,
    });
  }
}

function doubtsAbout(table: Table, { kind, name, values }: Outcome): string[] {
  if (kind === 'survival' && startsBeforeEntry(values))
    return [
      `"${name}" seems to count from before subjects joined, as an age does. These hazard ratios do not allow for late entry: count the time from entry, or fit the classes together with the event.`,
    ];
  const isFollowUp =
    kind === 'continuous' &&
    (looksCensored(table, findColumn(table, name)) ||
      followUpPairs(table).some(({ time }) => time === name));
  return isFollowUp
    ? [
        `"${name}" looks like a follow-up time. If some are censored, its means mislead: choose it, with its status, as the survival that class predicts.`,
      ]
    : [];
}

/** Null names the survival outcome. */
function readOne(table: Table, visits: Visits, name: string | null, options: Options) {
  const option = name === null ? 'classSurvival' : 'classOutcomes';
  const refuse = (code: string, problem: string) =>
    new InputError(code, `${table.name}, column "${name ?? options.classSurvival[0]}" ${problem}`, {
      option,
    });
  const column = table.columns.find((one) => one.name === name);
  const levels = column ? levelsOf(column).length : 0;
  if (column?.type === 'text' && levels > 2 && column.numbers.every(Number.isNaN))
    throw refuse(
      'too-many-levels',
      `has ${levels} categories, but an outcome must be a number or yes/no. Choose it as a predictor of class, or choose another.`,
    );
  const everyone = readKnown(table, name, options);
  const subjects = indices(table.lines.length).filter((at) => !Number.isNaN(everyone.values[at]));
  requireEnough(table, subjects, `"${everyone.name}"`, option);
  const outcome = selectOutcome(everyone, subjects);
  if (outcome.kind !== 'survival')
    refuseCopy(visits, subjects, outcome.values, outcome.name, option);
  else if (sum(outcome.events) < FEWEST.events)
    throw refuse(
      'too-few-events',
      `has fewer than ${FEWEST.events} events, too few for hazard ratios. Leave it out.`,
    );
  if (!varies(outcome.values))
    throw refuse('constant-outcome', 'does not vary between the subjects. Choose another outcome.');
  const warnings = [...outcome.warnings, ...doubtsAbout(table, outcome)];
  return { subjects, outcome: { ...outcome, warnings } };
}

/** `table` is that of the visits. Null when nothing is asked for. */
export function readRelatedColumns(
  table: Table,
  visits: Visits,
  options: Options,
  used: Used,
): RelatedColumns | null {
  const { classPredictors, classOutcomes, classSurvival } = options;
  const asked = Object.entries({ classPredictors, classOutcomes, classSurvival });
  if (asked.every(([, names]) => names.length === 0)) return null;
  for (const [option, names] of asked) {
    const twice = names.find((name) => [...visits.usedColumns, ...used.columns].includes(name));
    const message = `"${twice}" goes into making the classes, so it cannot also be related to them afterwards. Leave it out of one or the other.`;
    if (twice !== undefined) throw new InputError('column-used-twice', message, { option });
  }
  const rows = rowsByKey(findColumn(table, visits.usedColumns[0]).cells);
  const bySubject = mergeRows(
    table,
    visits.ids.map((id) => ({ who: `the subject "${id}"`, rows: rows.get(id) ?? [] })),
  );
  // A predictor that changes from visit to visit is taken at the first.
  const firstRows = Array.from(visits.offsets.subarray(0, -1), (visit) => visits.rows[visit]);
  const atBaseline = {
    ...bySubject,
    columns: bySubject.columns.map((column, at) =>
      hasConflict(column) ? selectCells(table.columns[at], firstRows) : column,
    ),
  };
  return {
    predictors:
      classPredictors.length > 0 ? readPredictors(atBaseline, visits, options, used) : null,
    outcomes: [...classOutcomes, ...(classSurvival.length > 0 ? [null] : [])].map((name) =>
      readOne(bySubject, visits, name, options),
    ),
  };
}
