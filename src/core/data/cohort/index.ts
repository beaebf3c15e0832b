// Keeps the rows of a table, or the samples of a matrix, that meet every condition.
import { indices } from '../../numeric/vector';
import { selectSamples, type Dataset } from '../dataset';
import { quote } from '../read/context';
import { findColumn, selectTableRows, type Table } from '../table';
import { counted, formatCount, listed } from '../text';
import { joinBySubject } from '../visits/records';
import { conditionError, describeValues, parseCondition, quotedList, testOf } from './condition';

export interface Cohort {
  data: Dataset;
  /** For each condition, whom it left out, as a sentence fit for a Methods section. */
  steps: string[];
  warnings: string[];
}

export interface CohortSource {
  data: Dataset;
  /** The column of a table by which a second table was joined to it. */
  subjectColumn?: string;
}

/** What conditions can name: a row for each sample of a matrix, or for each row of a table. */
export function conditionTable({ data, subjectColumn }: CohortSource): Table | null {
  if (data.shape === 'matrix') return data.clinical;
  const { table, clinical } = data;
  return clinical && subjectColumn ? joinBySubject(table, subjectColumn, clinical) : table;
}

/** A column whose only words were in the rows left out is now one of numbers. */
function retyped(kept: Table, whole: Table): Table {
  const hasWord = ({ cells, numbers }: Table['columns'][number]) =>
    cells.some((cell, row) => cell !== null && Number.isNaN(numbers[row]));
  const columns = kept.columns.map((column, at) => {
    const isText = column.type === 'text' && column.cells.some((cell) => cell !== null);
    const lostWords = isText && !hasWord(column) && hasWord(whole.columns[at]);
    return lostWords ? { ...column, type: 'number' as const } : column;
  });
  return { ...kept, columns };
}

function selectRecords({ data, subjectColumn }: CohortSource, rows: number[]): Dataset {
  const select = (table: Table, kept: number[]) => retyped(selectTableRows(table, kept), table);
  if (data.shape === 'matrix') {
    return { ...selectSamples(data, rows), clinical: data.clinical && select(data.clinical, rows) };
  }
  const table = select(data.table, rows);
  if (!data.clinical || !subjectColumn) return { ...data, table };
  const subjects = new Set(findColumn(table, subjectColumn).cells);
  const ids = data.clinical.columns[0].cells;
  const present = indices(ids.length).filter((row) => subjects.has(ids[row]));
  return { ...data, table, clinical: select(data.clinical, present) };
}

function describeStep(text: string, unit: string, before: number, kept: number, gaps: number) {
  if (kept === before) return `The condition ${text} left out none of ${counted(before, unit)}.`;
  const unmet = before - kept - gaps;
  const leftOut = [
    ...(unmet > 0 ? [`${formatCount(unmet)} that did not meet it`] : []),
    ...(gaps > 0 ? [`${formatCount(gaps)} with no value in that column`] : []),
  ];
  return `The condition ${text} kept ${formatCount(kept)} of ${counted(before, unit)}, leaving out ${listed(leftOut)}.`;
}

/**
 * A gap meets no condition, not even one with `!=`. A value that the column lacks is refused as a
 * slip, except in the `proven` conditions, which were written for another file.
 */
export function selectCohort(
  source: CohortSource,
  conditions: readonly string[] = [],
  proven: readonly string[] = [],
): Cohort {
  const { data } = source;
  if (conditions.length === 0) return { data, steps: [], warnings: [] };
  const table = conditionTable(source);
  if (!table) {
    const problem = 'Samples are chosen by the columns of a clinical table, and there is none.';
    throw conditionError(
      'no-clinical',
      conditions[0],
      `${problem} Add one, or drop the condition.`,
    );
  }
  const unit = data.shape === 'matrix' ? 'sample' : 'row';
  const names = table.columns.map(({ name }) => name);
  const [steps, warnings]: string[][] = [[], []];
  let rows = indices(table.lines.length);
  for (const text of conditions) {
    const condition = parseCondition(text, names);
    if (!names.includes(condition.column)) {
      const problem = `${table.name} has no column ${quote(condition.column)}. The columns are ${quotedList(names)}.`;
      throw conditionError('no-such-column', text, problem);
    }
    const column = findColumn(table, condition.column);
    const { meets, absent } = testOf(condition, column, rows);
    if (absent.length > 0) {
      const problem = `No ${unit} has the value ${absent.map(quote).join(' or ')}. ${describeValues(column)}`;
      if (!proven.includes(text)) throw conditionError('no-such-value', text, problem);
      warnings.push(`Check that the condition ${text} suits these data. ${problem}`);
    }
    const filled = rows.filter((row) => column.cells[row] !== null);
    const kept = filled.filter(meets);
    if (kept.length === 0) {
      const left = findColumn(selectTableRows({ ...table, columns: [column] }, rows), column.name);
      const among = steps.length > 0 ? ' that the earlier conditions keep' : '';
      const problem = `It leaves none of the ${counted(rows.length, unit)}${among}, in which ${describeValues(left)}`;
      throw conditionError('nobody-left', text, problem);
    }
    const gaps = rows.length - filled.length;
    steps.push(describeStep(text, unit, rows.length, kept.length, gaps));
    if (gaps > 0) {
      warnings.push(
        `Left out ${counted(gaps, unit)} with no value of ${quote(column.name)}, for which the condition ${text} cannot be judged.`,
      );
    }
    rows = kept;
  }
  return { data: selectRecords(source, rows), steps, warnings };
}
