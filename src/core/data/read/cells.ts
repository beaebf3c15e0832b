import type { Cell } from './context';

/** Gaps in any column. "Na" is left alone: it is sodium. */
const MISSING =
  /^(|\.|NA|na|[Nn]\/[Aa]|[Nn]\.[Aa]\.?|NaN|nan|NAN|NaT|NULL|null|<NA>|#N\/A|#NV|\\N|['’]--|\[(Not Available|Not Applicable|Not Evaluated|Unknown|Discrepancy|Pending)\])$/;
/** Gaps among numbers or dates; among words they can be categories, as in +/-. */
const MISSING_NUMBER =
  /^(['’]?[-–—]{1,3}|\?|na|null|none|missing|unknown|not (available|applicable|reported)|filtered)$/i;
const SPREADSHEET_ERROR = /^#[\p{Lu}/0]+[!?]$/u;
const BELOW_LIMIT =
  /^(?:(?:<=?|≤)\s*(?:([\d.,]+(?:e[-+]?\d+)?)|L?LO[DQ]|[MLI]?DL|min)|L?LO[DQ]|B[DQ]L|BLO?[DQ]|N\.?D\.?|OOR ?<|not detected|undetected|undetectable|below (?:LO[DQ]|detection(?: limit)?))$/i;

/** The ordinary form of a character that East Asian keyboards type at full width. */
export function narrowed(wide: string): string {
  return String.fromCharCode(wide.charCodeAt(0) - 0xfee0);
}

/** Trimmed, without invisible characters, and with accents, spaces and letters stored one way. */
export function cleanText(text: string): string {
  // Exports write ="007" to keep a spreadsheet from dropping the zeros.
  if (text[0] === '=') text = text.replace(/^="([^"]*)"$/, '$1');
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/[\0\u200b\ufeff]/g, '')
    .replace(/[\u00a0\u2009\u202f]/g, ' ')
    .replace(/[０-９Ａ-Ｚａ-ｚ]/g, narrowed)
    .trim()
    .normalize();
}

/** A copy, because a piece of a string keeps the whole of it in memory. */
export function detached(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

/** A line of GEO's metadata, of which a platform's file can have hundreds of thousands. */
export const isMetadata = (text: Cell): boolean => typeof text === 'string' && /^[!^]/.test(text);

export function isComment(text: Cell): boolean {
  return typeof text === 'string' && /^[#!^]/.test(text);
}

/** Starts with #, and is not a spreadsheet's #N/A or #REF!. */
export function isHashed(cell: Cell): boolean {
  return typeof cell === 'string' && cell.startsWith('#') && !isMissing(cell);
}

export function countFilled(cells: readonly Cell[]): number {
  return cells.reduce<number>((count, cell) => (cell === '' ? count : count + 1), 0);
}

/** Empty, or nothing but dashes and other gaps: a rule, or the units of numbers that have none. */
export function isBlank(cells: readonly Cell[]): boolean {
  if (cells.length === 1) return cells[0] === '';
  return cells.every((cell) => isMissing(cell) || /^[-–—=]+$/.test(String(cell)));
}

export function isSpreadsheetError(cell: Cell): boolean {
  return typeof cell === 'string' && SPREADSHEET_ERROR.test(cell);
}

export function isMissing(cell: Cell): boolean {
  return typeof cell === 'string' && (MISSING.test(cell) || SPREADSHEET_ERROR.test(cell));
}

export function isMissingNumber(cell: Cell): boolean {
  return isMissing(cell) || (typeof cell === 'string' && MISSING_NUMBER.test(cell));
}

/** For a cell such as <0.05, the limit as written; '' for <LOD; otherwise null. */
export function detectionLimit(cell: Cell): string | null {
  const match = typeof cell === 'string' ? BELOW_LIMIT.exec(cell) : null;
  return match && (match[1] ?? '');
}

export function mostCommon<Value>(values: Iterable<Value>): Value | undefined {
  const counts = new Map<Value, number>();
  let best: Value | undefined;
  let most = 0;
  for (const value of values) {
    const count = (counts.get(value) ?? 0) + 1;
    counts.set(value, count);
    if (count >= most) [best, most] = [value, count];
  }
  return best;
}

/** The values that occur more than once. */
export function repeated<Value>(values: Iterable<Value>): Value[] {
  const seen = new Set<Value>();
  const again = new Set<Value>();
  for (const value of values) (seen.has(value) ? again : seen).add(value);
  return [...again];
}

/** Later copies of a name become "name (2)", "name (3)" and so on. */
export function numberRepeats(names: readonly string[]): string[] {
  const taken = new Set(names);
  const copies = new Map<string, number>();
  return names.map((name) => {
    let copy = (copies.get(name) ?? 0) + 1;
    while (copy > 1 && taken.has(`${name} (${copy})`)) copy++;
    copies.set(name, copy);
    return copy === 1 ? name : `${name} (${copy})`;
  });
}
