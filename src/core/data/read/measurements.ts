import { counted } from '../text';
import { detectionLimit, isMissingNumber, isSpreadsheetError } from './cells';
import { quote, type Cell, type Context } from './context';
import { parseNumber, parseOtherMark, type NumberStyle } from './numbers';

/** Stands for <LOD until the feature's lowest value is known. */
const UNKNOWN_LIMIT = -Infinity;
const SHARE_OF_LIMIT = { missing: NaN, half: 0.5, limit: 1, zero: 0 };
const TREATMENT = {
  missing: 'treated as missing',
  half: 'set to half the limit',
  limit: 'set to the limit',
  zero: 'set to zero',
};

const NOTES = {
  error: (count: number) => `treated ${counted(count, 'spreadsheet error')} as missing`,
  none: (count: number) => `treated ${counted(count, 'cell')} saying "none" as missing, not as 0`,
  otherMark: (count: number) => `read ${counted(count, 'number')} with the other decimal mark`,
};

/** Reads the cells that should hold numbers, and keeps count of those that needed a rule. */
export class Measurements {
  /** The numbers that the analyst has named as codes for a gap. */
  readonly missingNumbers: number[];
  hasUnknownLimits = false;
  private belowLimit = 0;
  private readonly noted = new Map<keyof typeof NOTES, { count: number; first: string }>();

  constructor(
    private readonly context: Context,
    readonly style: NumberStyle,
  ) {
    this.missingNumbers = context.choices.missingCodes
      .map((code) => parseNumber(code, style))
      .filter((code) => !Number.isNaN(code));
  }

  /** NaN for a gap, and null for a word. */
  read(cell: Cell, line: number, column: string): number | null {
    let value = parseNumber(cell, this.style);
    if (Number.isNaN(value) && this.style.mixed) {
      value = parseOtherMark(cell, this.style);
      if (!Number.isNaN(value)) this.note('otherMark', cell, line, column);
    }
    if (!Number.isNaN(value)) return this.missingNumbers.includes(value) ? NaN : value;
    if (isSpreadsheetError(cell)) this.note('error', cell, line, column);
    if (/^none$/i.test(String(cell))) this.note('none', cell, line, column);
    if (isMissingNumber(cell) || this.context.choices.missingCodes.includes(String(cell))) {
      return NaN;
    }
    const limit = detectionLimit(cell);
    if (limit === null || (limit !== '' && Number.isNaN(parseNumber(limit, this.style)))) {
      return null;
    }
    const rule = this.context.choices.belowDetection;
    if (rule === null) {
      const message =
        `${this.context.place(line, column)}: ${quote(cell)} looks like a value below the ` +
        'detection limit. Say whether such values count as missing, half the limit, the limit or zero.';
      throw this.context.question('below-detection', message, 'belowDetection');
    }
    this.belowLimit++;
    const share = SHARE_OF_LIMIT[rule];
    if (limit !== '') return share * parseNumber(limit, this.style);
    if (!(share > 0)) return share;
    this.hasUnknownLimits = true;
    return UNKNOWN_LIMIT;
  }

  private note(kind: keyof typeof NOTES, cell: Cell, line: number, column: string): void {
    const first = `${quote(cell)} in row ${line}, column ${quote(column)}`;
    const before = this.noted.get(kind) ?? { count: 0, first };
    this.noted.set(kind, { ...before, count: before.count + 1 });
  }

  /** Takes one feature's lowest positive value as the limit that the file does not state. */
  fillUnknownLimits(values: Float64Array): void {
    const lowest = values.reduce(
      (low, value) => (value > 0 && value < low ? value : low),
      Infinity,
    );
    const share = SHARE_OF_LIMIT[this.context.choices.belowDetection ?? 'missing'];
    values.forEach((value, at) => {
      if (value === UNKNOWN_LIMIT) values[at] = lowest < Infinity ? share * lowest : NaN;
    });
  }

  report(): void {
    const { context } = this;
    const { belowDetection, missingCodes } = context.choices;
    context.understood.missingCodes = missingCodes;
    for (const [kind, { count, first }] of this.noted) {
      context.warn(`${NOTES[kind](count)}, such as ${first}.`);
    }
    if (belowDetection === null || this.belowLimit === 0) return;
    context.understood.belowDetection = belowDetection;
    const assumed = this.hasUnknownLimits
      ? ' Where no limit is stated, the lowest value measured for that feature stands for it.'
      : '';
    context.warn(
      `${counted(this.belowLimit, 'value')} below the detection limit ` +
        `${this.belowLimit === 1 ? 'was' : 'were'} ${TREATMENT[belowDetection]}.${assumed}`,
    );
  }
}
