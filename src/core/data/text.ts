export function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

export function formatCount(count: number): string {
  // Loading the locale's data would take longer than many a fit.
  if (!Number.isSafeInteger(count)) return count.toLocaleString('en-US');
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** "1 sample", "1,200 samples". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** "a, b and c", or "a, b and 7 more". */
export function listed(items: readonly string[], limit = 5): string {
  const shown = items.slice(0, limit);
  if (items.length > limit) shown.push(`${formatCount(items.length - limit)} more`);
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** To so many significant digits, never rounding away the digits before the point. */
export function formatNumber(value: number, digits = 3): string {
  if (Number.isNaN(value)) return '–';
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '-∞';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return value.toExponential(digits - 1);
  return size >= 10 ** digits ? value.toFixed(0) : String(Number(value.toPrecision(digits)));
}

export function formatPercent(share: number, decimals = 0): string {
  return Number.isNaN(share) ? '–' : `${(100 * share).toFixed(decimals)}%`;
}

/** "0.031" or "< 0.001". */
export function formatPValue(p: number): string {
  if (Number.isNaN(p)) return '–';
  return p < 0.001 ? '< 0.001' : p.toFixed(3);
}

/** "p = 0.031" or "p < 0.001". */
export function statePValue(p: number): string {
  return p < 0.001 ? `p ${formatPValue(p)}` : `p = ${formatPValue(p)}`;
}

/** Orders ids the same way on every machine, with runs of digits compared as numbers. */
export function compareIds(first: string, second: string): number {
  return NATURAL_ORDER.compare(first, second) || (first < second ? -1 : first > second ? 1 : 0);
}

const NATURAL_ORDER = new Intl.Collator('en', { numeric: true });
