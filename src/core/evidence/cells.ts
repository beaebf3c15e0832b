import type { Cell, TableColumn } from '../analysis/sections';

/** A number for a table, where what cannot be computed is a gap. */
export function cellOf(value: number | null | undefined): Cell {
  return value !== null && value !== undefined && Number.isFinite(value) ? value : null;
}

export function decimalColumn(title: string, decimals = 2): TableColumn {
  return { title, format: 'number', decimals };
}

/** "0.67 (95% interval 0.61 to 0.73)". */
export function withInterval(value: number, [low, high]: [number, number]): string {
  return `${value.toFixed(2)} (95% interval ${low.toFixed(2)} to ${high.toFixed(2)})`;
}
