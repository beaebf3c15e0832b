import type { Cell } from '../analysis/sections';
import { toDelimited } from './view/delimited';

/** Numbers keep their full precision, gaps are empty, and text is never run as a formula. */
export function toCsv(rows: Cell[][]): string {
  return toDelimited(rows, ',');
}
