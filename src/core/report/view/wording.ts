import type { Chart, Plot } from '../../analysis/figures';
import type { Figure } from '../../analysis/sections';
import { counted } from '../../data/text';
import type { FigureLabels } from '../document';
import { isHorizontal } from './plot-geometry';

export function plotsOf(chart: Chart): Plot[] {
  if (chart.type === 'panels') return chart.panels;
  return chart.type === 'plot' ? [chart] : [];
}

const MOST_LETTERED_PANELS = 12;

/** "a", "b", …; nothing for a single plot or a large grid. */
export function panelLetter(position: number, count: number): string {
  return count > 1 && count <= MOST_LETTERED_PANELS ? String.fromCharCode(97 + position) : '';
}

/** Says how many values no axis can hold, so that none goes missing in silence. */
export function offScaleNote(plots: Plot[]): string {
  let count = 0;
  for (const plot of plots) {
    const isOff = (axis: 'x' | 'y', value: number): boolean =>
      Math.abs(value) === Infinity || (plot[axis].log === true && value <= 0);
    for (const layer of plot.layers) {
      if (layer.type === 'points' || layer.type === 'line') {
        count += Array.from(layer.x).filter(
          (x, at) => isOff('x', x) || isOff('y', layer.y[at]),
        ).length;
      } else if (layer.type === 'intervals' || layer.type === 'bars') {
        count += Array.from(layer.values).filter((value) =>
          isOff(isHorizontal(plot) ? 'x' : 'y', value),
        ).length;
      }
    }
  }
  if (count === 0) return '';
  const isLog = plots.some((plot) => plot.x.log || plot.y.log);
  const reason = isLog ? 'infinite, or not above zero on a logarithmic axis' : 'infinite';
  return `${counted(count, 'value is', 'values are')} off the scale (${reason}).`;
}

/** A figure's own title and axis labels. An axis is left out when there is no one label to edit. */
export function ownLabels({ title, chart }: Figure): FigureLabels {
  if (chart.type === 'heatmap') return { title, x: chart.columnTitle, y: chart.rowTitle };
  const shared = (axis: 'x' | 'y'): string | undefined => {
    const labels = [...new Set(plotsOf(chart).map((plot) => plot[axis].label))];
    return labels.length === 1 ? labels[0] : undefined;
  };
  return { title, x: shared('x'), y: shared('y') };
}

/** The figure in the analyst's wording. */
export function relabel(figure: Figure, labels: FigureLabels | undefined): Figure {
  if (!labels) return figure;
  const relabelPlot = (plot: Plot): Plot => ({
    ...plot,
    x: { ...plot.x, label: labels.x ?? plot.x.label },
    y: { ...plot.y, label: labels.y ?? plot.y.label },
  });
  let { chart } = figure;
  if (chart.type === 'plot') chart = relabelPlot(chart);
  if (chart.type === 'panels') chart = { ...chart, panels: chart.panels.map(relabelPlot) };
  if (chart.type === 'heatmap') {
    chart = {
      ...chart,
      columnTitle: labels.x ?? chart.columnTitle,
      rowTitle: labels.y ?? chart.rowTitle,
    };
  }
  return { ...figure, title: labels.title || figure.title, chart };
}
