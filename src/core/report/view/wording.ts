import type { Chart, Plot } from '../../analysis/figures';
import type { Figure } from '../../analysis/sections';
import type { FigureLabels } from '../document';

export function plotsOf(chart: Chart): Plot[] {
  if (chart.type === 'panels') return chart.panels;
  return chart.type === 'plot' ? [chart] : [];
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
