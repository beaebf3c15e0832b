import { codeCovariates } from '@core/data/covariates';
import { findColumn, levelsOf, type Column, type Table } from '@core/data/table';
import { counted, listed } from '@core/data/text';
import { timesIn, type VisitOptions } from '@core/data/visits';
import { indices, median, present } from '@core/numeric/vector';

export interface GapRule {
  column: string;
  /** Amounts may be averaged. Categories, and numbers with only two values, are copied. */
  isAmount: boolean;
  /** For a subject with no value at all: the median, or the commonest category. */
  fallback: string | null;
}

export function gapRules(table: Table, names: string[], categorical: string[]): GapRule[] {
  return codeCovariates(table, names, categorical).map(({ column, levels }) => {
    const source = findColumn(table, column);
    const numbers = present(source.numbers);
    if (!levels && new Set(numbers).size > 2)
      return { column, isAmount: true, fallback: String(median(numbers)) };
    const commonest = levelsOf(source)
      .sort((first, second) => second.count - first.count)
      .at(0);
    return { column, isAmount: false, fallback: commonest?.value ?? null };
  });
}

/** Each subject's rows in order of time. A wide table has one row for each. */
function rowsBySubject(table: Table, options: VisitOptions) {
  const { subject, time } = options;
  const { cells: ids } = findColumn(table, subject ?? '');
  const times = time === null ? new Float64Array(ids.length) : timesIn(table, time, options).times;
  const byId = new Map<string, number[]>();
  for (const row of indices(ids.length)) {
    const id = ids[row];
    if (id === null || Number.isNaN(times[row])) continue;
    if (!byId.get(id)?.push(row)) byId.set(id, [row]);
  }
  return {
    times,
    subjects: [...byId.values()].map((rows) => rows.sort((a, b) => times[a] - times[b])),
  };
}

function fillColumn(
  source: Column,
  rule: GapRule,
  { times, subjects }: ReturnType<typeof rowsBySubject>,
) {
  const column = { ...source, cells: [...source.cells], numbers: source.numbers.slice() };
  const counts = { near: 0, typical: 0 };
  const write = (row: number, cell: string, number: number) => {
    column.cells[row] = cell;
    column.numbers[row] = number;
  };
  for (const rows of subjects) {
    const known = rows.flatMap((row) => {
      const cell = source.cells[row];
      return cell === null ? [] : { time: times[row], cell, number: source.numbers[row] };
    });
    for (const row of rows.filter((one) => source.cells[one] === null)) {
      const before = known.findLast(({ time }) => time <= times[row]);
      const after = known.find(({ time }) => time >= times[row]);
      const isAfterNearer =
        before && after && after.time - times[row] < (times[row] - before.time) * (1 - 1e-6);
      const nearest = isAfterNearer ? after : (before ?? after);
      const between = rule.isAmount && before && after ? (before.number + after.number) / 2 : NaN;
      if (!Number.isNaN(between)) write(row, String(between), between);
      else if (nearest) write(row, nearest.cell, nearest.number);
      else if (rule.fallback !== null) write(row, rule.fallback, Number(rule.fallback));
      else continue;
      counts[nearest ? 'near' : 'typical']++;
    }
  }
  return { column, ...counts };
}

/** The table with the covariates' gaps filled, and what was done. */
export function fillGaps(
  table: Table,
  rules: GapRule[],
  options: VisitOptions,
): { table: Table; warnings: string[] } {
  const layout = rowsBySubject(table, options);
  const filled = rules.flatMap((rule) => {
    const source = findColumn(table, rule.column);
    return source.cells.includes(null) ? fillColumn(source, rule, layout) : [];
  });
  const byName = new Map(filled.map(({ column }) => [column.name, column]));
  const tell = (kind: 'near' | 'typical', how: string) => {
    const parts = filled.flatMap((one) =>
      one[kind] > 0 ? `${counted(one[kind], 'gap')} in "${one.column.name}"` : [],
    );
    return parts.length > 0 ? [`Filled ${listed(parts, 8)} ${how}.`] : [];
  };
  return {
    table: { ...table, columns: table.columns.map((column) => byName.get(column.name) ?? column) },
    warnings: [
      ...tell(
        'near',
        'from the subject’s own visits: the mean of the two neighbouring values, or else the nearest',
      ),
      ...tell(
        'typical',
        'with the cohort’s median or commonest value, as those subjects had none of their own',
      ),
    ],
  };
}
