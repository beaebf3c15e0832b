import { cleanText, detached } from './cells';
import type { Cell } from './context';

/** What to do with a column, when it is not a position among the values. */
export const SKIP = -1;
export const LABEL = -2;

const QUOTE = 34;
const SPACE = 32;
const MINUS = 45;
const PLUS = 43;
const ZERO = 48;
const LOWER_E = 101;
const UPPER_E = 69;
const GAPS = ['NA', 'NaN', 'null'];
/** Powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * The fast path for the ordinary rows of a matrix: one pass, with no string made for a number.
 * It gives up on anything unusual, which the careful reader then reads or explains.
 */
export class RowScanner {
  /** The cells of the last row's LABEL columns. */
  readonly labels: Cell[] = [];
  private at = 0;
  private readonly separatorCode: number;
  private readonly markCode: number;

  constructor(
    private readonly roles: Int32Array,
    private readonly separator: string,
    private readonly mark: string,
  ) {
    this.separatorCode = separator.charCodeAt(0);
    this.markCode = mark === separator ? -1 : mark.charCodeAt(0);
  }

  scan(text: string, values: Float64Array): boolean {
    const { roles } = this;
    let numbers = 0;
    this.at = 0;
    for (let column = 0; column < roles.length; column++) {
      if (this.at > text.length) return false;
      const role = roles[column];
      if (role < 0) {
        if (!this.passText(text, role === LABEL ? column : -1)) return false;
      } else if (this.takeNumber(text, values, role)) numbers++;
      else if (this.passGap(text)) values[role] = NaN;
      else return false;
      if (this.at < text.length && text.charCodeAt(this.at) !== this.separatorCode) return false;
      this.at++;
    }
    return numbers > 0 && this.at >= text.length;
  }

  private passText(text: string, label: number): boolean {
    const quoted = text.charCodeAt(this.at) === QUOTE;
    const start = quoted ? this.at + 1 : this.at;
    const found = text.indexOf(quoted ? '"' : this.separator, start);
    if (quoted && found < 0) return false;
    const end = found < 0 ? text.length : found;
    if (!quoted && text.charCodeAt(start) === SPACE && text.includes('"')) return false;
    if (label >= 0) this.labels[label] = detached(cleanText(text.slice(start, end)));
    this.at = quoted ? end + 1 : end;
    return true;
  }

  /** Leaves it to `scan` to check that the cell ends here. */
  private passGap(text: string): boolean {
    if (this.at === text.length || text.charCodeAt(this.at) === this.separatorCode) return true;
    const gap = GAPS.find((spelling) => text.startsWith(spelling, this.at));
    this.at += gap?.length ?? 0;
    return gap !== undefined;
  }

  private takeNumber(text: string, values: Float64Array, position: number): boolean {
    const { length } = text;
    const quoted = this.at < length && text.charCodeAt(this.at) === QUOTE;
    const start = quoted ? this.at + 1 : this.at;
    const negative = start < length && text.charCodeAt(start) === MINUS;
    const first = negative ? start + 1 : start;
    let at = first;
    let digits = 0;
    let markAt = -1;
    let code = 0;
    for (; at < length; at++) {
      code = text.charCodeAt(at);
      const digit = code - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (code === this.markCode && markAt < 0) markAt = at;
      else break;
    }
    if (at - first === (markAt < 0 ? 0 : 1)) return false;
    const decimals = markAt < 0 ? 0 : at - markAt - 1;
    const hasExponent = code === LOWER_E || code === UPPER_E;
    // Dividing one exact double by another rounds correctly; the rest is left to Number.
    if (!hasExponent && digits <= Number.MAX_SAFE_INTEGER && decimals < POWERS.length) {
      values[position] = (negative ? -digits : digits) / POWERS[decimals];
    } else {
      if (hasExponent) at = endOfExponent(text, at + 1);
      const spelt = text.slice(start, at);
      values[position] = Number(this.mark === '.' ? spelt : spelt.replace(',', '.'));
      if (!Number.isFinite(values[position])) return false;
    }
    if (quoted && text.charCodeAt(at) !== QUOTE) return false;
    this.at = quoted ? at + 1 : at;
    return true;
  }
}

function endOfExponent(text: string, start: number): number {
  const sign = text.charCodeAt(start);
  let at = sign === MINUS || sign === PLUS ? start + 1 : start;
  while (at < text.length && text.charCodeAt(at) >= ZERO && text.charCodeAt(at) <= ZERO + 9) at++;
  return at;
}
