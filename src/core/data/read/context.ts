import { InputError, type Choice } from '../errors';
import type { OptionValues } from '../options';
import { resolveOptions } from '../resolve-options';
import { counted, listed } from '../text';
import { readingOptions, type ReadingChoices } from './options';

/** A workbook's numbers stay numbers, so that no decimal mark can apply to them. */
export type Cell = string | number;

export interface Row {
  line: number;
  /** The unsplit line of a text file, for the fast path. */
  text: string | null;
  cells(): Cell[];
}

/** What a statistics program's file says of a column. */
export interface Declared {
  name: string;
  label?: string;
  isCategory?: boolean;
}

/** A text file or a sheet, as rows that can be gone through more than once. */
export interface Grid {
  format: string;
  description: string;
  /** Null in a workbook. */
  separator: string | null;
  /** With these, row 0 holds the names and every other row is data, so nothing need be guessed. */
  declared?: Declared[];
  rows(): Iterable<Row>;
}

const TOLD_IN_FULL = 3;

/** What one reading of one file has been told, and what it has to tell. */
export class Context {
  readonly choices: ReadingChoices;
  readonly understood: OptionValues = {};
  readonly offers: Record<string, Choice[]> = {};
  readonly warnings: string[] = [];
  /** The share of the file that the current pass has read. */
  fraction = 0;
  /** See `ReadRequest`. */
  forAnalysis = false;
  private reported = 0;
  private readonly repeats = new Map<
    string,
    { told: number; rest: string[]; summaryAt?: number }
  >();

  constructor(
    readonly name: string,
    choices: OptionValues,
    private readonly onProgress?: (fraction: number) => void,
  ) {
    this.choices = resolveOptions(readingOptions, choices);
  }

  advance(fraction: number): void {
    this.fraction = fraction;
    if (fraction < this.reported + 0.01) return;
    this.reported = fraction;
    this.onProgress?.(fraction);
  }

  warn(message: string): void {
    const warning = `${this.name}: ${message}`;
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  /** Warns in full of the first few columns with one trouble, and lists the rest in one warning. */
  warnOfColumn(trouble: string, column: string, message: string, line?: number): void {
    const seen = this.repeats.get(trouble) ?? { told: 0, rest: [] };
    this.repeats.set(trouble, seen);
    if (seen.told++ < TOLD_IN_FULL) {
      this.warnings.push(
        `${line === undefined ? this.name : this.place(line, column)}: ${message}`,
      );
      return;
    }
    const { rest } = seen;
    rest.push(quote(column));
    seen.summaryAt ??= this.warnings.length;
    this.warnings[seen.summaryAt] =
      `${this.name}: ${counted(rest.length, 'more column')} with ${trouble}: ${listed(rest, 30)}.`;
  }

  place(line: number, column?: string): string {
    return `${this.name}, row ${line}${column === undefined ? '' : `, column ${quote(column)}`}`;
  }

  /** An error that a value of `option` would settle. */
  question(code: string, message: string, option: keyof ReadingChoices): InputError {
    const spec = readingOptions[option];
    const choices = this.offers[option] ?? ('choices' in spec ? spec.choices : undefined);
    return new InputError(code, message, { option, ...(choices && { choices }) });
  }

  offer(option: keyof ReadingChoices, values: readonly string[]): void {
    this.offers[option] = values.map((value) => ({ value, label: value }));
  }
}

const QUOTED_LENGTH = 60;

/** A piece of the file, made fit to show in a message. */
export function quote(cell: Cell): string {
  const text = String(cell).replace(/\p{Cc}/gu, ' ');
  return `"${text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text}"`;
}
