// One condition, such as `age>=65` or `stage=III|IV`, and which cells meet it.
import { InputError } from '../errors';
import { quote } from '../read/context';
import { levelsOf, type Column } from '../table';
import { listed } from '../text';

const BY_SIZE = {
  '<': (cell: number, limit: number) => cell < limit,
  '<=': (cell: number, limit: number) => cell <= limit,
  '>': (cell: number, limit: number) => cell > limit,
  '>=': (cell: number, limit: number) => cell >= limit,
};
const OPERATORS = ['!=', '<=', '>=', '=', '<', '>'] as const;
const NAMES_LISTED = 30;
const MILLISECONDS_A_DAY = 86_400_000;

export interface Condition {
  /** As it was typed. */
  text: string;
  column: string;
  operator: (typeof OPERATORS)[number];
  value: string;
}

export const conditionError = (code: string, text: string, problem: string): InputError =>
  new InputError(code, `The condition ${text} cannot be used. ${problem}`, { option: 'where' });

export const quotedList = (names: string[]): string => listed(names.map(quote), NAMES_LISTED);

export const describeValues = (column: Column): string => {
  const values = levelsOf(column).map(({ value }) => value);
  if (values.length === 0) return `${quote(column.name)} is empty.`;
  return column.type === 'text' || values.length <= NAMES_LISTED
    ? `${quote(column.name)} holds ${quotedList(values)}.`
    : `${quote(column.name)} runs from ${values[0]} to ${values.at(-1)}.`;
};

/** A column's name may itself hold a sign, so the longest of `names` that fits is taken. */
export function parseCondition(text: string, names: readonly string[]): Condition {
  const readings = [...text.matchAll(/!=|[<>]=?|=/g)].flatMap(({ index, 0: sign }) =>
    OPERATORS.filter((operator) => operator === sign).map((operator) => ({
      ...{ text, operator },
      column: text.slice(0, index).trim(),
      value: text.slice(index + sign.length).trim(),
    })),
  );
  const condition = readings.findLast(({ column }) => names.includes(column)) ?? readings[0];
  if (condition?.column && condition.value) return condition;
  const form = 'Write a column, then =, !=, <, <=, > or >=, then a value, as in stage=II.';
  throw conditionError('bad-condition', quote(text), form);
}

function dayOf(text: string): number {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
  const exists = !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
  return exists ? time / MILLISECONDS_A_DAY : NaN;
}

const numberOf = (text: string): number => (text === '' ? NaN : Number(text));

interface Test {
  meets(row: number): boolean;
  /** The values named that no cell of the column has. */
  absent: string[];
}

function testOfValues({ operator, value }: Condition, { cells, numbers, type }: Column): Test {
  const values = cells.includes(value)
    ? [value]
    : value.split(/(?<!\\)\|/).map((one) => one.replaceAll('\\|', '|').trim());
  const holds = (row: number, one: string) =>
    cells[row] === one || (type === 'number' && numbers[row] === numberOf(one));
  return {
    meets: (row) => values.some((one) => holds(row, one)) === (operator === '='),
    absent: values.filter((one) => !cells.some((_, row) => holds(row, one))),
  };
}

/** `rows` are those still kept: a word in a row that is already left out does no harm. */
export function testOf(condition: Condition, column: Column, rows: readonly number[]): Test {
  const { text, operator, value } = condition;
  if (operator === '=' || operator === '!=') return testOfValues(condition, column);
  const { name, cells, numbers, type } = column;
  const word = rows.find((row) => cells[row] !== null && Number.isNaN(numbers[row]));
  if (word !== undefined) {
    const problem = `${quote(cells[word] ?? '')} is text, which has no size. ${describeValues(column)} Name the values to keep, with | between them, or first leave out those that are text.`;
    throw conditionError('text-by-size', text, problem);
  }
  const limit = type === 'date' ? dayOf(value) : numberOf(value);
  if (!Number.isFinite(limit)) {
    const needed = type === 'date' ? 'one date, written as 2020-12-31' : 'one number, such as 2.5';
    const problem = `Compare ${quote(name)} with ${needed}. ${describeValues(column)}`;
    throw conditionError('bad-condition', text, problem);
  }
  return { meets: (row) => BY_SIZE[operator](numbers[row], limit), absent: [] };
}
