// Splitting a table of visits into the periods before and after a treatment.
import { selectSamples, type Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { findColumn, levelsOf, selectTableRows, type Column } from '@core/data/table';
import { counted, formatNumber, listed } from '@core/data/text';
import {
  readVisits,
  suggestVisitOptions,
  visitsOf,
  visitTable,
  type Visits,
} from '@core/data/visits';
import { holdsYesNoWords, withYesNoAsNumbers } from '@core/data/visits/measure-types';
import { selectRows } from '@core/numeric/matrix';
import { indices, offsetsOf } from '@core/numeric/vector';
import type { Options } from './options';

export interface Split {
  /** A period with no rows is null. */
  periods: { name: string; visits: Visits | null }[];
  warnings: string[];
}

const PERIOD_NAME = /^(period|phase|epoch|pre_?post)$/i;
const EARLIER = /^(before|pre|base|first|run.?in|screen)/i;
const LATER = /^(after|post|follow|second|relapse|treat)/i;

function likelyPeriod(data: Dataset): string | null {
  const columns = (data.shape === 'table' ? data.table : data.clinical)?.columns ?? [];
  return (
    columns.find((column) => PERIOD_NAME.test(column.name) && levelsOf(column).length === 2)
      ?.name ?? null
  );
}

export function suggestOptions(data: Dataset): Partial<Options> {
  const period = likelyPeriod(data);
  if (period === null || data.shape !== 'table')
    return { ...suggestVisitOptions(data), ...(period && { period }) };
  const columns = data.table.columns.filter(({ name }) => name !== period);
  const worded = columns.filter(holdsYesNoWords).map(({ name }) => name);
  const rest = withYesNoAsNumbers({ ...data, table: { ...data.table, columns } }, worded);
  const suggested = suggestVisitOptions(rest);
  // A rare event changes too seldom from one day to the next for the general guess.
  const entry = columns.findLast((column) => levelsOf(column).length === 2);
  return { ...(entry && { value: [entry.name] }), ...suggested, period };
}

function orderedLevels(source: string, column: Column, [first]: string[]): string[] {
  const levels = [...new Set(column.cells)].filter((cell) => cell !== null);
  if (levels.length !== 2 || (first !== undefined && !levels.includes(first))) {
    const wanted =
      levels.length === 2
        ? `the earlier period is given as "${first}"`
        : 'there must be two periods';
    const message = `${source}: "${column.name}" holds ${listed(levels) || 'nothing'}, but ${wanted}. Check the period column.`;
    throw new InputError('bad-periods', message, {
      option: levels.length === 2 ? 'firstPeriod' : 'period',
    });
  }
  const lateness = (level: string) => {
    if (first !== undefined) return +(level !== first);
    return column.type === 'number'
      ? column.numbers[column.cells.indexOf(level)]
      : +LATER.test(level) - +EARLIER.test(level);
  };
  return levels.sort((one, other) => lateness(one) - lateness(other));
}

function byColumn(
  data: Dataset,
  options: Options,
  subject: string,
  period: string,
  known?: string[],
): Split {
  const table = visitTable(data, subject);
  const column = findColumn(table, period);
  const levels = known ?? orderedLevels(table.name, column, options.firstPeriod);
  const stray = column.cells.findIndex((cell) => cell !== null && !levels.includes(cell));
  if (stray >= 0) {
    const message = `${table.name}, row ${table.lines[stray]}: the period is "${column.cells[stray]}", but the model knows ${listed(levels)}. Use the same names.`;
    throw new InputError('bad-periods', message, { option: 'period' });
  }
  const periods = levels.map((name) => {
    const rows = indices(column.cells.length).filter((row) => column.cells[row] === name);
    if (rows.length === 0) return { name, visits: null };
    const part =
      data.shape === 'table'
        ? { ...data, table: selectTableRows(data.table, rows) }
        : selectSamples(data, rows);
    return { name, visits: readVisits(part, options) };
  });
  const blank = column.cells.filter((cell) => cell === null).length;
  const warnings = [
    ...(known
      ? []
      : [
          `From "${period}", took "${levels[0]}" as the earlier period and "${levels[1]}" as the later.`,
        ]),
    ...(blank > 0 ? [`Left out ${counted(blank, 'row')} with no period.`] : []),
    ...periods.flatMap(
      ({ name, visits }) => visits?.warnings.map((text) => `Period "${name}": ${text}`) ?? [],
    ),
  ];
  return { periods, warnings };
}

function selectVisits(visits: Visits, isKept: (time: number) => boolean): Visits | null {
  const bySubject = visits.ids.map((_, subject) =>
    visitsOf(visits, subject).filter((visit) => isKept(visits.times[visit])),
  );
  const kept = bySubject.flat();
  if (kept.length === 0) return null;
  return {
    ...visits,
    ids: visits.ids.filter((_, subject) => bySubject[subject].length > 0),
    offsets: offsetsOf(bySubject.filter((own) => own.length > 0)),
    times: Float64Array.from(kept, (visit) => visits.times[visit]),
    values: selectRows(visits.values, kept),
    covariates: selectRows(visits.covariates, kept),
    rows: Int32Array.from(kept, (visit) => visits.rows[visit]),
  };
}

/** `known` holds a fitted model's names for the periods, when predicting. */
export function splitPeriods(given: Dataset, options: Options, known?: string[]): Split {
  const data = withYesNoAsNumbers(given, options.value);
  const { subject, treatmentTime } = options;
  if (options.period !== null && treatmentTime !== null) {
    throw new InputError(
      'bad-option',
      'Give either a period column or a time of treatment, but not both.',
      { option: 'treatmentTime' },
    );
  }
  const mayHavePeriods = treatmentTime === null && known?.length !== 1;
  const period = options.period ?? (mayHavePeriods ? likelyPeriod(data) : null);
  if (period !== null && subject !== null) return byColumn(data, options, subject, period, known);
  const visits = readVisits(data, options);
  if (treatmentTime !== null) {
    const at = formatNumber(treatmentTime, 6);
    const periods = [
      { name: `Before ${at}`, visits: selectVisits(visits, (time) => time < treatmentTime) },
      { name: `From ${at}`, visits: selectVisits(visits, (time) => time >= treatmentTime) },
    ];
    return { periods, warnings: visits.warnings };
  }
  if (known?.length === 2) {
    throw new InputError(
      'bad-periods',
      `The model has two periods, so choose the column of ${visits.source} that tells them apart.`,
      { option: 'period' },
    );
  }
  const note = 'No period column or time of treatment was given, so all entries form one period.';
  return {
    periods: [{ name: 'Whole diary', visits }],
    warnings: [...visits.warnings, ...(known ? [] : [note])],
  };
}
