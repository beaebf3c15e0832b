// What the files of SAS, SPSS, Stata and R have in common.
import { InputError } from '../../errors';
import type { Cell, Context } from '../context';
import { dateText } from '../dates';
import { LIMITS, tooLarge } from '../limits';

export interface Variable {
  name: string;
  label?: string;
  /** NaN or '' for an ordinary gap. */
  values: ArrayLike<Cell>;
  valueLabels?: Map<Cell, string>;
  /** Whether the file declares this value to be a code for a gap. */
  isGapCode?: (value: Cell) => boolean;
  /** The date that a number stands for. */
  asDate?: (value: number) => Cell;
  /** What the numbers count, where the program would show them as times. */
  unit?: string;
  /** The values are the names of categories, even those that look like numbers. */
  isCategory?: boolean;
}

export interface Frame {
  name: string;
  /** Called only for the frame that is read, so that no other can warn or fail. */
  variables(): Variable[];
}

export interface StoredFormat {
  id: string;
  description: string;
  /** Tested on the first bytes, one character for each. */
  signature: RegExp;
  frames(context: Context, bytes: Uint8Array): Frame[];
}

/** SAS and Stata count from 1960. */
export const DAYS_FROM_1960 = 3653;
/** The years 1 to 9999, in days since 1970. */
const CALENDAR = { first: -719162, last: 2932896 };

/** For numbers that count `unitsADay` from so many days before 1970. */
export function datesFrom(daysBefore: number, unitsADay = 1): (value: number) => Cell {
  return (value) => {
    const days = value / unitsADay - daysBefore;
    return days >= CALENDAR.first && days <= CALENDAR.last ? dateText(days) : value;
  };
}

/** The readers give the lettered gaps of SAS and Stata, such as .a, as text among the numbers. */
export const isLetteredGap = (value: Cell): boolean => typeof value === 'string';

export function checkFrameSize({ name }: Context, rows: number, columns: number): void {
  const advice = 'Keep only what you need, or export it as CSV.';
  if (rows > LIMITS.rows) throw tooLarge(name, LIMITS.rows, 'rows', advice);
  if (columns > LIMITS.columns) throw tooLarge(name, LIMITS.columns, 'columns', advice);
  if (rows * columns > LIMITS.storedCells) {
    throw tooLarge(name, LIMITS.storedCells, 'values in a file of this kind', advice);
  }
}

export function unsupported({ name }: Context, kind: string, advice: string): InputError {
  return new InputError('unknown-format', `${name} is ${kind}, which cannot be read. ${advice}`);
}
