// Telling continuous measures, counts and yes/no items apart.
import { columnOf } from '../../numeric/matrix';
import { correlation, extent, mean, median, present, sum } from '../../numeric/vector';
import type { Dataset } from '../dataset';
import { InputError } from '../errors';
import { numberColumn, type Column } from '../table';
import { formatNumber } from '../text';
import { visitsOf, type Visits } from './subjects';

export type MeasureType = 'continuous' | 'count' | 'binary';

export const TYPE_NAMES: Record<MeasureType, string> = {
  continuous: 'continuous',
  count: 'a count',
  binary: 'yes/no',
};

const YES = /^(y|yes|t|true|present|pos|positive)$/i;
const NO = /^(n|no|f|false|absent|neg|negative)$/i;
const LARGEST_TYPICAL_COUNT = 60;
/** Poisson counts scatter between visits with a variance near their mean; graded scores far less. */
const LEAST_COUNT_SCATTER = 0.4;

export const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0;

export function holdsYesNoWords({ type, cells }: Column): boolean {
  return type === 'text' && cells.every((cell) => cell === null || YES.test(cell) || NO.test(cell));
}

/** Turns words such as "yes" and "no" into 1 and 0 in the named columns of a table. */
export function withYesNoAsNumbers(data: Dataset, names: readonly string[]): Dataset {
  if (data.shape !== 'table') return data;
  const columns = data.table.columns.map((column) => {
    if (!names.includes(column.name) || !holdsYesNoWords(column)) return column;
    const numbers = column.cells.map((cell) => (cell === null ? NaN : +YES.test(cell)));
    return numberColumn(column.name, numbers);
  });
  return { ...data, table: { ...data.table, columns } };
}

export function measuredValues(visits: Visits, measure: number): Float64Array {
  return present(columnOf(visits.values, measure));
}

/** `courses` holds each subject's values in order of time. */
export function inferMeasureType(courses: number[][]): MeasureType {
  const values = courses.flat();
  if (new Set(values).size <= 2) return 'binary';
  if (!values.every(isCount)) return 'continuous';
  const centre = mean(values);
  const leansRight = mean(values.map((value) => (value - centre) ** 3)) > 0;
  const nearsZero = extent(values)[0] <= centre / 2 && median(values) <= LARGEST_TYPICAL_COUNT;
  const pairs = courses.flatMap((own) => own.slice(1).map((value, step) => [own[step], value]));
  const scatter = pairs.map(([earlier, later]) => (later - earlier) ** 2 / 2);
  const scatters = mean(scatter) >= LEAST_COUNT_SCATTER * centre;
  const growsWithLevel = correlation(scatter, pairs.map(sum)) > 0.1;
  return nearsZero && scatters && (leansRight || growsWithLevel) ? 'count' : 'continuous';
}

export function coursesOf(visits: Visits, measure: number): number[][] {
  const values = columnOf(visits.values, measure);
  return visits.ids.map((_, subject) =>
    visitsOf(visits, subject)
      .map((visit) => values[visit])
      .filter(Number.isFinite),
  );
}

/** Refuses values that a measure of this type cannot take. `levels` are those of "no" and "yes". */
export function requireType(
  visits: Visits,
  measure: number,
  type: MeasureType,
  levels: number[],
): void {
  if (type === 'continuous') return;
  const fits = type === 'count' ? isCount : (value: number) => levels.includes(value);
  const misfit = measuredValues(visits, measure).find((value) => !fits(value));
  if (misfit === undefined) return;
  const allowed = type === 'count' ? 'a whole number from 0 up' : levels.join(' or ');
  throw new InputError(
    'wrong-measure-type',
    `${visits.source}: "${visits.measures[measure]}" is taken as ${TYPE_NAMES[type]}, so it must be ` +
      `${allowed}, but it holds ${formatNumber(misfit, 6)}. Correct the value, or give the measurement another type.`,
  );
}
