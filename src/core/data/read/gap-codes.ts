// Numbers that stand for a missing value, such as 9999 or -77.
import { listed } from '../text';
import { quote, type Context } from './context';

/** 77, 888888 and 5555; 98, 9997 and 988888; 999.9 and 88.88. */
const CODE = /^(([5-9])\2+(\.\2+)?|([1-4])\4{2,}|9[5-8]|9{2,}\d|9[78]{2,})$/;
/** -9 and its neighbours are codes only beside values that are never negative. */
const SHORT_CODE = /^[7-9]$/;
/** A code lies this many times as far from zero as any true value on its side. */
const FAR_OUT = 3;
/** A code that recurs need only lie this share of the true values' range beyond them. */
const APART = 0.5;
/** Studies have a few codes, for "refused", "not asked", "unknown" and the like. */
const MOST_CODES = 6;

const looksLikeCode = (size: number): boolean =>
  CODE.test(String(size)) || SHORT_CODE.test(String(size));

/** The largest distinct values of `sign` × the values, largest first, and the least of all. */
function extremes(values: Float64Array, sign: number) {
  const top: { value: number; count: number }[] = [];
  let floor = -Infinity;
  let least = Infinity;
  for (let at = 0; at < values.length; at++) {
    const value = sign * values[at];
    if (value < least) least = value;
    if (!(value > floor)) continue;
    const same = top.find((entry) => entry.value === value);
    if (same) {
      same.count++;
      continue;
    }
    top.push({ value, count: 1 });
    top.sort((a, b) => b.value - a.value).splice(MOST_CODES + 1);
    if (top.length > MOST_CODES) floor = top[MOST_CODES].value;
  }
  return { top, least };
}

/** The values at one end that lie far from the rest, if the nearest of them looks like a code. */
function codesAtEnd(values: Float64Array, sign: number): number[] {
  const { top, least } = extremes(values, sign);
  const last = top.findLastIndex(({ value, count }, at) => {
    const next = top[at + 1]?.value;
    if (next === undefined || value <= 0) return false;
    if (sign < 0 && next <= 0 && SHORT_CODE.test(String(value))) return true;
    const recursApart =
      count > 1 && top.length > MOST_CODES && value - next > APART * (next - least);
    return CODE.test(String(value)) && (value > FAR_OUT * next || recursApart);
  });
  const beyond = top.slice(0, last + 1).map(({ value }) => value);
  // Among few distinct values, as in doses of 0, 66 and 150, one such number means nothing.
  const areCodes = top.length > MOST_CODES || beyond.every(looksLikeCode);
  return areCodes ? beyond.reverse().map((value) => sign * value) : [];
}

export function warnOfGapCodes(context: Context, values: Float64Array, column?: string): void {
  const place = column === undefined ? 'the matrix' : quote(column);
  const codes = [...codesAtEnd(values, -1), ...codesAtEnd(values, 1)].map(String);
  if (codes.length === 0) return;
  context.warnOfColumn(
    `${listed(codes, 2 * MOST_CODES)} far from the other values`,
    column ?? place,
    codes.length === 1
      ? `${codes[0]} in ${place} is far from the other values, and was read as a number. ` +
          'If it stands for a missing value, name it as a code for one.'
      : `${listed(codes, 2 * MOST_CODES)} in ${place} are far from the other values, and were read as numbers. ` +
          'If they stand for missing values, name them as codes for these.',
  );
}
