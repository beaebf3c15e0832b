import type { Chart, Heatmap, Plot } from '../../analysis/figures';
import { diagramDrawing } from './diagram';
import { flowDrawing } from './flow';
import { LINE_SPACING, widest } from './lettering';
import type { Area } from './marks';
import type { ChartTheme, Look } from './palette';
import { type Drawing, plotDrawing } from './plot';
import { CATEGORY_SHARE, countsHeight } from './plot-frame';
import type { Interaction } from './series';
import { panelLetter, plotsOf } from './wording';

export type DrawnChart = Exclude<Chart, Heatmap>;

/** One ECharts instance's worth of a figure. */
export interface Pane extends Area {
  drawing: Drawing;
}

export interface Room {
  width: number;
  maxHeight?: number;
}

const NARROWEST_PANEL = 200;
const NARROWEST_CROWDED_PANEL = 100;
const LOWEST_PANEL = 96;
const PANEL_GAP = 10;
const MOST_LABELLED_PANELS = 6;

/** Lays a chart out at a width, for the screen (with `interaction`) or for print. */
export function chartPanes(
  chart: DrawnChart,
  room: Room,
  look: Look,
  interaction?: Interaction,
): Pane[] {
  const { width, maxHeight = Infinity } = room;
  if (chart.type === 'flow' || chart.type === 'diagram') {
    const crowd =
      chart.type === 'flow'
        ? (30 * chart.nodes.length) / Math.max(1, chart.stages.length)
        : 62 * new Set(chart.nodes.map((node) => node.y.toFixed(1))).size;
    const size = {
      width,
      height: Math.min(
        maxHeight,
        Math.max(chart.type === 'flow' ? 300 : 170, Math.min(620, crowd + 60)),
      ),
    };
    const drawing =
      chart.type === 'flow' ? flowDrawing(chart, size, look) : diagramDrawing(chart, size, look);
    return [{ x: 0, y: 0, ...size, drawing }];
  }
  return plotPanes(plotsOf(chart), { width, maxHeight }, look, interaction);
}

function plotPanes(
  plots: Plot[],
  room: Required<Room>,
  look: Look,
  interaction?: Interaction,
): Pane[] {
  const { theme } = look;
  const columns = panelColumns(plots, room, theme);
  const rows = Math.ceil(plots.length / columns);
  const width = Math.floor((room.width - PANEL_GAP * (columns - 1)) / columns);
  const panels = asPanels(plots, columns);
  const wanted = Math.max(...panels.map((plot) => plotHeight(plot, width, theme)));
  const lowest = LOWEST_PANEL + Math.max(...plots.map((plot) => countsHeight(plot, theme)));
  const step = Math.round(Math.max(lowest, Math.min(wanted, room.maxHeight / rows)));
  const someUnlabelled = panels.some((panel, at) => panel.x.label !== plots[at].x.label);
  return panels.map((panel, at) => {
    const extra = someUnlabelled && panel.x.label ? Math.round(theme.fontSize * LINE_SPACING) : 0;
    const size = { width, height: step + extra };
    return {
      x: (at % columns) * (width + PANEL_GAP),
      y: Math.floor(at / columns) * step,
      ...size,
      drawing: plotDrawing(plots[at], panel, plots, size, look, interaction),
    };
  });
}

/** A few panels are lettered, as journals ask; in a large grid, a shared x label is printed once a column. */
function asPanels(plots: Plot[], columns: number): Plot[] {
  const sharesLabel = plots.every((plot) => plot.x.label === plots[0].x.label);
  return plots.map((plot, at) => {
    const letter = panelLetter(at, plots.length);
    const isAboveAnother = at + columns < plots.length;
    const bare = plots.length > MOST_LABELLED_PANELS && sharesLabel && isAboveAnother;
    return {
      ...plot,
      title: [letter && `(${letter})`, plot.title].filter(Boolean).join(' '),
      x: bare ? { ...plot.x, label: '' } : plot.x,
    };
  });
}

export function panesHeight(panes: Pane[]): number {
  return Math.max(0, ...panes.map((pane) => pane.y + pane.height));
}

function panelColumns(
  plots: Plot[],
  { width, maxHeight }: Required<Room>,
  theme: ChartTheme,
): number {
  const needsRoom = plots.some((plot) => plot.counts || plot.y.categories);
  const narrowest =
    (NARROWEST_PANEL * (needsRoom ? 1.5 : plots.length > 12 ? 0.75 : 1) * theme.fontSize) / 11;
  const toFitPage = Math.ceil(plots.length / Math.floor(maxHeight / LOWEST_PANEL));
  const crowded = needsRoom ? 1 : Math.min(toFitPage, Math.floor(width / NARROWEST_CROWDED_PANEL));
  const most = Math.max(
    plots.length > 4 && !needsRoom ? 2 : 1,
    crowded,
    Math.floor(width / narrowest),
  );
  // Four panels go two by two, not three and one.
  return Math.max(1, Math.ceil(plots.length / Math.ceil(plots.length / most)));
}

function plotHeight(plot: Plot, width: number, theme: ChartTheme): number {
  const title = plot.title ? theme.fontSize * 1.5 : 0;
  if (!plot.y.categories)
    return Math.min(380, 110 + width * 0.33) + title + countsHeight(plot, theme);
  const sideBySide = plot.layers.filter((layer) => layer.type === 'intervals').length;
  const count = plot.y.categories.length;
  const wraps = count <= 22 && widest(plot.y.categories, theme) > width * CATEGORY_SHARE;
  const row =
    theme.fontSize * (wraps ? 2.6 : count > 15 ? 1.4 : 2.1) +
    4 * Math.min(4, Math.max(0, sideBySide - 1));
  return Math.min(1400, Math.max(120, count * row + 60)) + title;
}
