// Shorthands for this method's many small figures and tables.
import type { Axis, Layer } from '@core/analysis/figures';
import type { Figure, TableColumn } from '@core/analysis/sections';

export function plotFigure(
  about: Pick<Figure, 'id' | 'title' | 'caption'>,
  x: Axis,
  y: Axis,
  layers: Layer[],
): Figure {
  return { type: 'figure', ...about, chart: { type: 'plot', x, y, layers } };
}

export const decimal = (title: string, decimals = 3): TableColumn => ({
  title,
  format: 'number',
  decimals,
});
export const whole = (title: string): TableColumn => ({ title, format: 'integer' });
export const chance = (title: string): TableColumn => ({ title, format: 'p' });
