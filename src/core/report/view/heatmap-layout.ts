import type { Heatmap, Track } from '../../analysis/figures';
import { type ColouredTrack, colourTrack } from './legend';
import { LINE_SPACING, widest } from './lettering';
import type { Area } from './marks';
import type { ChartTheme, Look } from './palette';

export const TRACK_HEIGHT = 14;
export const TREE_DEPTH = 48;
/** Six points, the least that journals accept. */
const SMALLEST_LABEL = 8;
/** Two such heatmaps share a page. */
const UNLABELLED_HEIGHT = 340;

export interface HeatmapLayout {
  /** Where the cells go. */
  area: Area;
  /** Of the whole figure. */
  height: number;
  /** The room for row labels, at the right, and for column labels, below. */
  rowLabelRoom: number;
  columnLabelRoom: number;
  uprightColumnLabels: boolean;
  /** The lettering of row and column labels. */
  labelTheme: ChartTheme;
}

export function colourTracks(tracks: Track[], look: Look): ColouredTrack[] {
  let used = 0;
  return tracks.map((track) => {
    const coloured = colourTrack(track, look, used % 12);
    if (!track.isGroups) used += coloured.legend.entries.length;
    return coloured;
  });
}

/** @param room when it is `zoomable`, there is room for labels that do not fit until then */
export function heatmapLayout(
  heatmap: Heatmap,
  tracks: ColouredTrack[],
  room: { width: number; maxHeight: number; zoomable: boolean },
  theme: ChartTheme,
): HeatmapLayout {
  const { rows, columns } = heatmap.values;
  const smaller = rows > 35 && !room.zoomable ? 3 : rows > 25 || columns > 25 ? 2 : 0;
  const labelTheme = { ...theme, fontSize: Math.max(SMALLEST_LABEL, theme.fontSize - smaller) };
  const line = theme.fontSize * LINE_SPACING;
  const top = (heatmap.columnTree ? TREE_DEPTH : 0) + tracks.length * TRACK_HEIGHT + 6;
  const left = (heatmap.rowTitle ? line + 6 : 2) + (heatmap.rowTree ? TREE_DEPTH : 0);
  const measure = (labels: string[]): number => labelWidth(labels, labelTheme) + 8;

  const rowsFit = room.zoomable || rows * labelTheme.fontSize <= room.maxHeight - top - 80;
  const trackRoom =
    widest(
      tracks.map((track) => track.name),
      theme,
    ) + 8;
  const rowLabelRoom = Math.min(
    room.width * 0.3,
    Math.max(rowsFit ? measure(heatmap.rowLabels) : 0, trackRoom),
  );
  // Samples against samples: the cells are square, so that blocks on the diagonal are too.
  const isSquare = heatmap.idsOn === 'both';
  const side = rowsFit ? room.maxHeight - top - 80 : UNLABELLED_HEIGHT;
  const widestGrid = Math.min(columns * (heatmap.annotate ? 84 : 64), isSquare ? side : Infinity);
  const width = Math.max(20, Math.min(room.width - left - rowLabelRoom, widestGrid));

  const columnsFit = room.zoomable || width / columns >= labelTheme.fontSize;
  const columnLabel = measure(heatmap.columnLabels);
  const uprightColumnLabels = columnLabel - 4 > width / columns;
  const columnLabelRoom = !columnsFit
    ? 4
    : uprightColumnLabels
      ? Math.min(100, columnLabel)
      : line + 6;
  const bottom = columnLabelRoom + (heatmap.columnTitle ? line + 6 : 2);

  const rowHeight =
    rows <= 12 ? 28 : Math.max(labelTheme.fontSize + (room.zoomable ? 2 : 0), 336 / rows);
  const wanted = isSquare ? width : rowsFit ? rows * rowHeight : UNLABELLED_HEIGHT;
  const height = Math.max(20, Math.min(wanted, room.maxHeight - top - bottom));
  const area = {
    x: Math.round(left),
    y: top,
    width: Math.floor(width),
    height: Math.floor(height),
  };
  return {
    area,
    height: Math.ceil(top + height + bottom),
    rowLabelRoom,
    columnLabelRoom,
    uprightColumnLabels,
    labelTheme,
  };
}

/** Of many thousands only the longest few are measured, with a margin for wider letters in the rest. */
function labelWidth(labels: string[], theme: ChartTheme): number {
  if (labels.length <= 100) return widest(labels, theme);
  const most = labels.reduce((length, label) => Math.max(length, label.length), 0);
  return 1.2 * widest(labels.filter((label) => label.length === most).slice(0, 30), theme);
}
