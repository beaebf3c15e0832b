import type { Dendrogram, Heatmap } from '../../analysis/figures';
import { formatNumber } from '../../data/text';
import { type Cells, levelColours, shownRow, type Viewport } from './heatmap-cells';
import { type HeatmapLayout, TRACK_HEIGHT, TREE_DEPTH } from './heatmap-layout';
import type { ColouredTrack } from './legend';
import { abridge, shorten, textWidth } from './lettering';
import type { Mark, Point } from './marks';
import { type ChartTheme, inkOn } from './palette';

export interface HeatmapScene {
  heatmap: Heatmap;
  cells: Cells;
  tracks: ColouredTrack[];
  layout: HeatmapLayout;
  view: Viewport;
  theme: ChartTheme;
}

/** The pixel at which a column starts. */
export function columnX({ layout: { area }, view }: HeatmapScene, column: number): number {
  return area.x + ((column - view.column) * area.width) / view.columns;
}

export function rowY({ layout: { area }, view }: HeatmapScene, row: number): number {
  return area.y + ((row - view.row) * area.height) / view.rows;
}

const span = (first: number, length: number): number[] =>
  Array.from({ length }, (_, at) => first + at);

/** Everything but the cells' colours, to be drawn over them. */
export function heatmapMarks(scene: HeatmapScene): Mark[] {
  return [
    ...trackMarks(scene),
    ...breakMarks(scene),
    ...labelMarks(scene),
    ...titleMarks(scene),
    ...valueMarks(scene),
    ...treeMarks(scene),
    { type: 'box', ...scene.layout.area, stroke: scene.theme.gap },
  ];
}

function trackMarks(scene: HeatmapScene): Mark[] {
  const { tracks, layout, view, theme } = scene;
  const { area } = layout;
  const end = view.column + view.columns;
  const stride = Math.max(1, Math.floor(view.columns / area.width / 2));
  return tracks.flatMap(({ name, colours }, track) => {
    const y = area.y - 2 - (tracks.length - track) * TRACK_HEIGHT;
    const text = shorten(name, layout.rowLabelRoom - 6, theme);
    const marks: Mark[] = [
      { type: 'text', text, x: area.x + area.width + 5, y: y + TRACK_HEIGHT / 2 - 1 },
    ];
    for (let first = view.column, next = first; first < end; first = next) {
      while (next < end && colours[next] === colours[first]) next += stride;
      const x = columnX(scene, first);
      // A slight overlap hides the seams between neighbours.
      const width = Math.min(columnX(scene, next) + 0.4, area.x + area.width) - x;
      marks.push({ type: 'box', x, y, width, height: TRACK_HEIGHT - 2, fill: colours[first] });
    }
    return marks;
  });
}

function breakMarks(scene: HeatmapScene): Mark[] {
  const { heatmap, view, theme } = scene;
  const { x, y, width, height } = scene.layout.area;
  const within = (breaks: number[] | undefined, first: number, count: number): number[] =>
    (breaks ?? []).filter((at) => at > first && at < first + count);
  const line = (from: Point, to: Point): Mark => ({
    type: 'path',
    points: [from, to],
    stroke: theme.ink,
    width: 1,
  });
  return [
    ...within(heatmap.rowBreaks, view.row, view.rows).map((row) =>
      line([x, rowY(scene, row)], [x + width, rowY(scene, row)]),
    ),
    ...within(heatmap.columnBreaks, view.column, view.columns).map((column) =>
      line([columnX(scene, column), y], [columnX(scene, column), y + height]),
    ),
  ];
}

function labelMarks(scene: HeatmapScene): Mark[] {
  const { heatmap, layout, view } = scene;
  const { area, labelTheme, uprightColumnLabels: upright } = layout;
  const size = labelTheme.fontSize;
  const rows = area.height / view.rows >= size - 1 ? span(view.row, view.rows) : [];
  const columns =
    area.width / view.columns >= size - 0.1 && layout.columnLabelRoom > size
      ? span(view.column, view.columns)
      : [];
  return [
    ...rows.map((row): Mark => {
      const text = abridge(heatmap.rowLabels[row] ?? '', layout.rowLabelRoom - 6, labelTheme);
      return { type: 'text', text, size, x: area.x + area.width + 5, y: rowY(scene, row + 0.5) };
    }),
    ...columns.map((column): Mark => {
      const text = abridge(
        heatmap.columnLabels[column] ?? '',
        upright ? layout.columnLabelRoom - 6 : Infinity,
        labelTheme,
      );
      const y = area.y + area.height + 5 + (upright ? 0 : size / 2);
      return {
        type: 'text',
        text,
        size,
        x: columnX(scene, column + 0.5),
        y,
        upright,
        align: upright ? 'right' : 'center',
      };
    }),
  ];
}

function titleMarks({ heatmap, layout, theme }: HeatmapScene): Mark[] {
  const { area, height } = layout;
  const centred = (text: string, middle: number, room: number): [string, number] => {
    const fitted = shorten(text, room, theme);
    const half = textWidth(fitted, theme) / 2;
    return [fitted, Math.max(half, Math.min(room - half, middle))];
  };
  const [columnTitle, x] = centred(
    heatmap.columnTitle,
    area.x + area.width / 2,
    area.x + area.width + layout.rowLabelRoom,
  );
  const [rowTitle, y] = centred(heatmap.rowTitle, area.y + area.height / 2, height);
  return [
    { type: 'text', text: columnTitle, x, y: height - theme.fontSize, align: 'center' },
    { type: 'text', text: rowTitle, x: theme.fontSize * 0.7, y, align: 'center', upright: true },
  ];
}

function valueMarks(scene: HeatmapScene): Mark[] {
  const { heatmap, cells, layout, view, theme } = scene;
  const size = layout.labelTheme.fontSize;
  const fits =
    layout.area.height / view.rows >= size && layout.area.width / view.columns >= size * 2.2;
  if (!heatmap.annotate || !fits) return [];
  const colours = levelColours(heatmap, theme);
  const isWhole = !heatmap.scaleRows && heatmap.values.values.every((value) => !(value % 1));
  const reach = Math.max(...cells.limits.map(Math.abs));
  const decimals = isWhole || reach >= 100 ? 0 : reach >= 10 ? 1 : 2;
  return span(view.row, view.rows).flatMap((row) => {
    const values = shownRow(heatmap, row);
    return span(view.column, view.columns).map((column): Mark => {
      const value = values[column];
      const text =
        Number.isFinite(value) && reach >= 0.1 ? value.toFixed(decimals) : formatNumber(value, 2);
      const colour = inkOn(colours[cells.levels[row * cells.columns + column]]);
      const at = { x: columnX(scene, column + 0.5), y: rowY(scene, row + 0.5) };
      return {
        type: 'text',
        text: text.replace(/^-(?=[0.]+$)/, '').replace('-', '−'),
        size,
        colour,
        align: 'center',
        ...at,
      };
    });
  });
}

function treeMarks(scene: HeatmapScene): Mark[] {
  const { heatmap, layout, view, tracks, theme } = scene;
  const { area } = layout;
  const base = area.y - 4 - tracks.length * TRACK_HEIGHT;
  const reach = TREE_DEPTH - 4;
  const above = brackets(heatmap.columnTree, view.column, view.columns, area.width).map((bracket) =>
    bracket.map(([at, depth]): Point => [columnX(scene, at), base - depth * reach]),
  );
  const beside = brackets(heatmap.rowTree, view.row, view.rows, area.height).map((bracket) =>
    bracket.map(([at, depth]): Point => [area.x - 2 - depth * reach, rowY(scene, at)]),
  );
  return [...above, ...beside].map((points) => ({
    type: 'path',
    points,
    stroke: theme.muted,
    width: 0.7,
  }));
}

/** Each visible merge as (position, share of the tree's height); those under a pixel wide are one line. */
function brackets(
  tree: Dendrogram | undefined,
  first: number,
  count: number,
  pixels: number,
): Point[][] {
  if (!tree || tree.merges.length === 0) return [];
  const { merges } = tree;
  const leaves = merges.length + 1;
  const tallest = merges.reduce((height, merge) => Math.max(height, merge.height), 0) || 1;
  const centres = Float64Array.from({ length: leaves + merges.length }, (_, node) => node + 0.5);
  const sizes = new Uint32Array(centres.length).fill(1);
  const depth = (node: number): number =>
    node < leaves || (sizes[node] * pixels) / count < 1.5
      ? 0
      : merges[node - leaves].height / tallest;
  const inView = (at: number): number => Math.max(first, Math.min(first + count, at));
  const result: Point[][] = [];
  merges.forEach(({ left, right }, merge) => {
    const node = leaves + merge;
    centres[node] = (centres[left] + centres[right]) / 2;
    sizes[node] = sizes[left] + sizes[right];
    const top = depth(node);
    const [from, to] = [inView(centres[left]), inView(centres[right])];
    if (top === 0 || from === to) return;
    const foot = (child: number, at: number): Point => [
      at,
      at === centres[child] ? depth(child) : top,
    ];
    result.push([foot(left, from), [from, top], [to, top], foot(right, to)]);
  });
  return result;
}
