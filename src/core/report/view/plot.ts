import type { Axis, Layer, Plot } from '../../analysis/figures';
import { layerColour } from './legend';
import { type Size, toGraphic } from './marks';
import type { ChartTheme, Look } from './palette';
import { type Frame, plotFrame } from './plot-frame';
import type { Scale } from './scale';
import type { Interaction, Series, SeriesContext, Tip } from './series';
import { bandSeries, lineSeries, referenceSeries, subjectSeries } from './series-curves';
import { pointSeries } from './series-points';
import { barSeries, boxSeries, intervalSeries } from './series-summaries';

/** An ECharts option for one size, and what the screen needs to respond to the pointer. */
export interface Drawing {
  option: Record<string, unknown>;
  tip?: (target: { seriesIndex?: number; dataIndex: number; dataType?: string }) => Tip | undefined;
  frame?: Frame;
}

/** Backgrounds stay behind estimates, in whatever order the layers were listed. */
const DEPTH: Partial<Record<Layer['type'], number>> = { subjects: 1, band: 2, bars: 2, boxes: 2 };

/** @param labelled the plot with the title and axis labels that it has as a panel */
export function plotDrawing(
  plot: Plot,
  labelled: Plot,
  plots: Plot[],
  size: Size,
  look: Look,
  interaction?: Interaction,
): Drawing {
  const { theme } = look;
  const frame = plotFrame(labelled, size, look);
  const series = plot.layers.map((layer) =>
    layerSeries(layer, { plot, plots, frame, look, interaction, colour: layerColour(layer, look) }),
  );
  const { x: left, y: top, width, height } = frame.area;
  return {
    option: {
      animation: false,
      grid: { left, top, width, height, outerBoundsMode: 'none' },
      xAxis: axisOption(plot.x, frame.x, theme, plot.y.categories !== undefined, frame.slanted),
      yAxis: axisOption(plot.y, frame.y, theme, true, false),
      series: series.map(({ option }, at) => ({ ...option, z: DEPTH[plot.layers[at].type] ?? 3 })),
      graphic: frame.marks.map((mark) => toGraphic(mark, theme)),
    },
    tip: ({ seriesIndex = 0, dataIndex }) => series[seriesIndex]?.tip?.(dataIndex),
    frame,
  };
}

function layerSeries(layer: Layer, context: SeriesContext): Series {
  switch (layer.type) {
    case 'line':
      return lineSeries(layer, context);
    case 'band':
      return bandSeries(layer, context);
    case 'points':
      return pointSeries(layer, context);
    case 'bars':
      return barSeries(layer, context);
    case 'boxes':
      return boxSeries(layer, context);
    case 'intervals':
      return intervalSeries(layer, context);
    case 'subjects':
      return subjectSeries(layer, context);
    case 'reference':
      return referenceSeries(layer, context);
  }
}

/** Every axis is linear to ECharts, so that categories can take fractional positions. */
function axisOption(
  axis: Axis,
  scale: Scale,
  theme: ChartTheme,
  ruled: boolean,
  slanted: boolean,
): object {
  const customValues = scale.ticks.map((tick) => tick.at);
  const labels = new Map(scale.ticks.map((tick) => [tick.at, tick.label]));
  const lineStyle = { color: theme.muted };
  return {
    type: 'value',
    min: scale.min,
    max: scale.max,
    inverse: axis.reversed === true,
    containShape: false,
    axisLine: { show: true, onZero: false, lineStyle },
    axisTick: { show: true, length: 4, customValues, lineStyle },
    splitLine: { show: ruled && !axis.categories, lineStyle: { color: theme.grid } },
    axisLabel: {
      customValues,
      formatter: (value: number) => labels.get(value) ?? '',
      rotate: slanted ? 45 : 0,
      showMinLabel: true,
      showMaxLabel: true,
      margin: 7,
      color: theme.ink,
      fontFamily: theme.fontFamily,
      fontSize: theme.fontSize,
    },
  };
}
