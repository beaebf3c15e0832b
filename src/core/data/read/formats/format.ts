import type { Table } from '../../table';
import type { Context, Grid } from '../context';
import type { SplitRow } from '../layout';
import type { MatrixReading } from '../read-matrix';
import type { ReadRequest } from '../types';

export interface OpenFile {
  context: Context;
  grid: Grid;
  head: SplitRow[];
  request: ReadRequest;
}

export interface Format {
  /** Without these, the container's own are used. */
  id?: string;
  description?: string;
  recognises(file: OpenFile): boolean;
  read(file: OpenFile): MatrixReading | { table: Table };
}

/** The first row that has all these column names. */
export function headerWith(head: SplitRow[], names: string[]): SplitRow | undefined {
  return head.slice(0, 20).find(({ cells }) => names.every((name) => cells.includes(name)));
}
