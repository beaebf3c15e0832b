import type { Viewport } from '@core/report/view/heatmap-cells';

export interface Grid {
  rows: number;
  columns: number;
}

/** Factors above 1 zoom in. */
export interface Zoom {
  rows: number;
  columns: number;
}

const FEWEST_IN_VIEW = 4;

export const wholeView = ({ rows, columns }: Grid): Viewport => ({
  row: 0,
  rows,
  column: 0,
  columns,
});

const within = (first: number, count: number, total: number): number =>
  Math.max(0, Math.min(total - count, Math.round(first)));

export function panned(view: Viewport, grid: Grid, rows: number, columns: number): Viewport {
  return {
    ...view,
    row: within(view.row + rows, view.rows, grid.rows),
    column: within(view.column + columns, view.columns, grid.columns),
  };
}

/** @param anchor the place that stays still, as shares of the view's width and height */
export function zoomed(view: Viewport, grid: Grid, zoom: Zoom, anchor = [0.5, 0.5]): Viewport {
  const resized = (count: number, factor: number, total: number): number => {
    const wanted = (factor > 1 ? Math.floor : Math.ceil)(count / factor);
    return Math.min(total, Math.max(FEWEST_IN_VIEW, wanted));
  };
  const rows = resized(view.rows, zoom.rows, grid.rows);
  const columns = resized(view.columns, zoom.columns, grid.columns);
  return panned(
    { ...view, rows, columns },
    grid,
    (view.rows - rows) * anchor[1],
    (view.columns - columns) * anchor[0],
  );
}

/**
 * Zooming in narrows the more crowded direction first, so that 20,000 genes can be read without
 * losing sight of the samples; zooming out widens both.
 */
export function balancedZoom(
  view: Viewport,
  size: { width: number; height: number },
  factor: number,
): Zoom {
  const crowding = view.rows / size.height / (view.columns / size.width);
  if (factor < 1) return { rows: factor, columns: factor };
  const rowsReadable = size.height / view.rows >= 14;
  const columnsReadable = size.width / view.columns >= 14;
  if (rowsReadable !== columnsReadable && (rowsReadable || crowding > 1)) {
    return rowsReadable ? { rows: 1, columns: factor } : { rows: factor, columns: 1 };
  }
  return { rows: crowding > 0.5 ? factor : 1, columns: crowding < 2 ? factor : 1 };
}

/** Shows a row among few enough others for their names to be read. */
export function centredOnRow(
  view: Viewport,
  grid: Grid,
  row: number,
  readableRows: number,
): Viewport {
  const rows = Math.min(view.rows, readableRows, grid.rows);
  return { ...view, rows, row: within(row + 0.5 - rows / 2, rows, grid.rows) };
}

/** Exact matches first, then names that begin with the text, then those that hold it. */
export function findRows(lowerCaseLabels: string[], query: string): number[] {
  const wanted = query.trim().toLowerCase();
  if (!wanted) return [];
  const ranked: number[][] = [[], [], []];
  lowerCaseLabels.forEach((label, row) => {
    const at = label.indexOf(wanted);
    if (at < 0) return;
    // A row may be labelled "symbol (probe)".
    const exact =
      label === wanted || label.startsWith(`${wanted} (`) || label.endsWith(` (${wanted})`);
    ranked[exact ? 0 : at === 0 ? 1 : 2].push(row);
  });
  return ranked.flat();
}
