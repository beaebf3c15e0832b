// What the model needs beyond the visits: subjects who have none, and when to predict.
import { encodeCovariates, type CovariateCoding } from '@core/data/covariates';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { findColumn, numbersOf, selectTableRows, type Table } from '@core/data/table';
import { compareIds, counted, formatNumber } from '@core/data/text';
import { visitTable } from '@core/data/visits';
import { zeros, type Matrix } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import type { CurveBasis } from './basis';
import type { Courses } from './design';
import type { Options } from './options';

/** Subjects who have covariates but no usable visit. */
export interface Unmeasured {
  ids: string[];
  baseline: Matrix;
}

/** A table, with the subject that each of its rows describes. */
interface Source {
  table: Table;
  ids: (string | null)[];
}

/** The visits, and any table of subjects, which may list some who never came. */
function sourcesOf(data: Dataset, { subject }: Options): Source[] {
  const table = visitTable(data, subject ?? '');
  const sources = [{ table, ids: findColumn(table, subject ?? '').cells }];
  if (data.shape === 'table' && data.clinical?.columns[0]) {
    sources.push({ table: data.clinical, ids: data.clinical.columns[0].cells });
  }
  return sources;
}

const hasColumn = ({ columns }: Table, name: string) => columns.some((own) => own.name === name);

function isComplete(table: Table, row: number, codings: CovariateCoding[]): boolean {
  return codings.every(({ column, levels }) => {
    const cell = hasColumn(table, column) ? findColumn(table, column).cells[row] : null;
    return cell !== null && (levels?.includes(cell) ?? true);
  });
}

export function readUnmeasured(
  data: Dataset,
  options: Options,
  measured: string[],
  codings: CovariateCoding[],
): { unmeasured: Unmeasured; warnings: string[] } {
  const known = new Set(measured);
  const absent = new Set<string>();
  const found = new Map<string, Float64Array>();
  for (const { table, ids } of sourcesOf(data, options)) {
    ids.forEach((id, row) => {
      if (id === null || known.has(id) || found.has(id)) return;
      absent.add(id);
      if (!isComplete(table, row, codings)) return;
      found.set(id, encodeCovariates(selectTableRows(table, [row]), codings).values);
    });
  }
  const ids = [...found.keys()].sort(compareIds);
  const baseline = zeros(ids.length, found.get(ids[0])?.length ?? 0);
  ids.forEach((id, at) => baseline.values.set(found.get(id) ?? [], at * baseline.columns));
  const lost = absent.size - ids.length;
  const basis = codings.length > 0 ? 'covariates alone' : 'the cohort as a whole';
  const warnings = [
    ids.length > 0 &&
      `Predicted ${counted(ids.length, 'subject')} with no usable visit from ${basis}.`,
    lost > 0 &&
      `No prediction was made for ${counted(lost, 'subject')} with a missing covariate or a category that no measured subject has.`,
  ].filter((warning) => warning !== false);
  return { unmeasured: { ids, baseline }, warnings };
}

export function unmeasuredCourses({ baseline }: Unmeasured): Courses {
  const offsets = new Int32Array(baseline.rows + 1);
  return { offsets, times: new Float64Array(), values: zeros(0, 1), baseline };
}

/** A column that has one value for each subject. */
export function subjectValues(
  data: Dataset,
  options: Options,
  option: 'followUpEnd' | 'diagnosed',
  subjects: string[],
): number[] | null {
  const name = options[option];
  if (name === null) return null;
  const sources = sourcesOf(data, options);
  findColumn(sources[0].table, name);
  const refuse = (problem: string) =>
    new InputError('bad-subject-column', `${sources[0].table.name}, column "${name}": ${problem}`, {
      option,
    });
  const values = new Map<string | null, number>();
  for (const { table, ids } of sources.filter((source) => hasColumn(source.table, name))) {
    if (findColumn(table, name).type === 'date') {
      throw refuse('it holds dates. Give numbers, counted as the visits’ times are.');
    }
    const numbers = numbersOf(table, name);
    for (const row of indices(ids.length).filter((at) => ids[at] && Number.isFinite(numbers[at]))) {
      if (numbers[row] !== (values.get(ids[row]) ?? numbers[row])) {
        throw refuse(`subject "${ids[row]}" has several values. Give each subject one.`);
      }
      values.set(ids[row], numbers[row]);
    }
  }
  return subjects.map((id) => {
    const value = values.get(id);
    if (value === undefined) throw refuse(`subject "${id}" has no value. Fill it in.`);
    if (option === 'diagnosed' && value !== 0 && value !== 1) {
      throw refuse(`subject "${id}" has ${value}. Use 1 for diagnosed and 0 for not.`);
    }
    return value;
  });
}

/** The chosen time or the end of follow-up, whichever comes first; with neither, `usualTime`. */
export function targetTimes(
  data: Dataset,
  options: Options,
  subjects: string[],
  usualTime: number,
): number[] {
  const ends = subjectValues(data, options, 'followUpEnd', subjects);
  if (ends) return ends.map((end) => Math.min(end, options.at ?? Infinity));
  return subjects.map(() => options.at ?? usualTime);
}

export function targetWarnings(times: number[], [from, to]: CurveBasis['timeRange']): string[] {
  const outside = times.filter((time) => time < from || time > to).length;
  if (outside === 0) return [];
  return [
    `The time of ${counted(outside, 'prediction')} lies outside the visits that the model was fitted to (${formatNumber(from)} to ${formatNumber(to)}). ` +
      'The curves were extended as straight lines, and the intervals do not allow for that. Check that the time is in the same unit.',
  ];
}
