import type { Cell, TableColumn } from '../../analysis/sections';
import { compareIds, formatNumber, formatPercent, formatPValue } from '../../data/text';

const WHOLE_NUMBER = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

export function isNumeric({ format = 'text' }: TableColumn): boolean {
  return format !== 'text' && format !== 'id';
}

export function isMissing(cell: Cell | undefined): boolean {
  return cell === null || cell === undefined || Number.isNaN(cell);
}

/** A cell as the screen and the reports show it. */
export function formatCell(cell: Cell, column: TableColumn): string {
  if (typeof cell === 'string') return cell;
  if (cell === null || isMissing(cell)) return '–';
  if (!Number.isFinite(cell)) return formatNumber(cell);
  return formatFinite(cell, column).replace(/^-(?=[0.]+%?$)/, '');
}

function formatFinite(value: number, { format, decimals }: TableColumn): string {
  if (format === 'integer') return WHOLE_NUMBER.format(value);
  if (format === 'percent') return formatPercent(value, decimals);
  if (format === 'p') return formatPValue(value);
  if (format !== 'number' && Number.isInteger(value)) return String(value);
  if (decimals !== undefined) return value.toFixed(decimals);
  // Trailing zeros are significant digits too, and they keep a column in line.
  const size = Math.abs(value);
  const padded = !Number.isInteger(value) && size >= 1e-4 && size < 999;
  return padded ? value.toPrecision(3) : formatNumber(value);
}

/** Numbers come before text, and text is in natural order. */
export function compareCells(first: Cell, second: Cell): number {
  if (typeof first === 'number') return typeof second === 'number' ? first - second || 0 : -1;
  return typeof second === 'number' ? 1 : compareIds(first ?? '', second ?? '');
}
