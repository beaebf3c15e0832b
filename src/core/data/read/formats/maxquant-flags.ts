import { counted, listed } from '../../text';
import type { Cell, Context } from '../context';
import { simplified } from '../names';

const FLAG = /^(reverse|decoy|(potential)?contaminant|onlyidentifiedbysite)$/;
const RAISED = /^(\+|true|yes|1)$/i;
/** The first of these that a file has gives each row's leading protein. */
export const PROTEIN_COLUMNS = ['leadingrazorprotein', 'leadingproteins', 'proteinids', 'proteins'];
/** For files whose columns of flags were removed. */
const PREFIXES = [
  { prefix: 'REV__', name: 'reverse', column: /^(reverse|decoy)$/ },
  { prefix: 'CON__', name: 'contaminant', column: /contaminant$/ },
];

/** Finds and counts the rows that MaxQuant marks as no true identification. */
export class Flags {
  /** The columns that `keeps` looks at. */
  readonly columns: number[];
  private readonly tests: { name: string; at: number; raised(cell: string): boolean }[];
  private readonly counts = new Map<string, number>();
  private rows = 0;
  private flagged = 0;

  constructor(
    private readonly context: Context,
    names: string[],
  ) {
    const keys = names.map(simplified);
    this.tests = [...keys.keys()]
      .filter((at) => FLAG.test(keys[at]))
      .map((at) => ({
        name: names[at].toLowerCase().replace(/[._]/g, ' '),
        at,
        raised: (cell) => RAISED.test(cell),
      }));
    const at = PROTEIN_COLUMNS.map((name) => keys.indexOf(name)).find((found) => found >= 0);
    for (const { prefix, name, column } of PREFIXES) {
      if (at === undefined || keys.some((key) => column.test(key))) continue;
      this.tests.push({ name, at, raised: (cell) => cell.startsWith(prefix) });
    }
    this.columns = [...new Set(this.tests.map((test) => test.at))];
  }

  /** To be asked once of each row. */
  keeps(cellAt: (column: number) => Cell): boolean {
    const raised = this.tests.filter((test) => test.raised(String(cellAt(test.at))));
    for (const { name } of raised) this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
    this.rows++;
    if (raised.length > 0) this.flagged++;
    return raised.length === 0 || this.context.choices.keepFlagged;
  }

  report(noun: string): void {
    const { context } = this;
    const keepFlagged = (context.understood.keepFlagged = context.choices.keepFlagged);
    if (this.flagged === 0) return;
    const names = [...new Set(this.tests.map(({ name }) => name))];
    const counts = names.flatMap((name) =>
      this.counts.has(name) ? `${this.counts.get(name)} ${name}` : [],
    );
    context.warn(
      `${keepFlagged ? 'kept' : 'left out'} ${counted(this.flagged, `flagged ${noun}`)} of ` +
        `${counted(this.rows, 'row')} (${listed(counts)}).`,
    );
  }
}
