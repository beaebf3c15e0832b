import type { Table } from '../../table';
import type { Cell, Context, Grid } from '../context';
import type { SplitRow } from '../layout';
import { simplified } from '../names';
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

/** The first row with all these names (one of each inner list), in any case and punctuation. */
export function headerWith(head: SplitRow[], names: (string | string[])[]): SplitRow | undefined {
  const wanted = names.map((choices) => [choices].flat().map(simplified));
  return head.slice(0, 20).find(({ cells }) => {
    const found = namesIn(cells);
    return wanted.every((choices) => choices.some((name) => found.has(name)));
  });
}

/** No known format puts its own names further along a row than this. */
const COLUMNS_SEARCHED = 20_000;
const simplifiedRows = new WeakMap<Cell[], Set<string>>();

/** Remembered, because every format asks about the same rows. */
function namesIn(cells: Cell[]): Set<string> {
  const words = () =>
    cells
      .slice(0, COLUMNS_SEARCHED)
      .map(String)
      .filter((cell) => /^\D/.test(cell));
  const names = simplifiedRows.get(cells) ?? new Set(words().map(simplified));
  simplifiedRows.set(cells, names);
  return names;
}
