import type { Chart, Heatmap, Plot } from '../../analysis/figures';
import { diagramDrawing } from './diagram';
import { flowDrawing } from './flow';
import type { Area } from './marks';
import type { ChartTheme, Look } from './palette';
import { type Drawing, plotDrawing } from './plot';
import { countsHeight } from './plot-frame';
import type { Interaction } from './series';
import { plotsOf } from './wording';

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
const PANEL_GAP = 10;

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
  const plots = plotsOf(chart);
  const columns = panelColumns(plots, width, look.theme);
  const rows = Math.ceil(plots.length / columns);
  const paneWidth = Math.floor((width - PANEL_GAP * (columns - 1)) / columns);
  const wanted = Math.max(...plots.map((plot) => plotHeight(plot, paneWidth, look.theme)));
  const size = {
    width: paneWidth,
    height: Math.round(Math.max(110, Math.min(wanted, maxHeight / rows))),
  };
  return plots.map((plot, at) => ({
    x: (at % columns) * (paneWidth + PANEL_GAP),
    y: Math.floor(at / columns) * size.height,
    ...size,
    drawing: plotDrawing(plot, plots, size, look, interaction),
  }));
}

export function panesHeight(panes: Pane[]): number {
  return Math.max(0, ...panes.map((pane) => pane.y + pane.height));
}

function panelColumns(plots: Plot[], width: number, theme: ChartTheme): number {
  const needsRoom = plots.some((plot) => plot.counts || plot.y.categories);
  const narrowest =
    (NARROWEST_PANEL * (needsRoom ? 1.5 : plots.length > 12 ? 0.75 : 1) * theme.fontSize) / 11;
  const most = Math.max(plots.length > 4 ? 2 : 1, Math.floor(width / narrowest));
  // Four panels go two by two, not three and one.
  return Math.max(1, Math.ceil(plots.length / Math.ceil(plots.length / most)));
}

function plotHeight(plot: Plot, width: number, theme: ChartTheme): number {
  const title = plot.title ? theme.fontSize * 1.5 : 0;
  if (!plot.y.categories)
    return Math.min(380, 110 + width * 0.36) + title + countsHeight(plot, theme);
  const sideBySide = plot.layers.filter((layer) => layer.type === 'intervals').length;
  const count = plot.y.categories.length;
  const row =
    theme.fontSize * (count > 15 ? 1.4 : 2.1) + 4 * Math.min(4, Math.max(0, sideBySide - 1));
  return Math.min(1400, Math.max(120, count * row + 60)) + title;
}
