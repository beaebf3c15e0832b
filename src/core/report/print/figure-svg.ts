import type { Layer, Plot } from '../../analysis/figures';
import type { Figure } from '../../analysis/sections';
import type { GroupStyle } from '../document';
import { chartPanes, type DrawnChart, type Pane, panesHeight } from '../view/chart';
import { createChart } from '../view/echarts';
import { plotLegends } from '../view/legend';
import { legendMarks } from '../view/legend-marks';
import { LINE_SPACING, wrap } from '../view/lettering';
import { type Size, textLines } from '../view/marks';
import { type Look, PRINT } from '../view/palette';
import { offScaleNote, plotsOf } from '../view/wording';
import { type ChartBody, heatmapBody } from './heatmap-svg';
import { escapeMarkup, printable } from './markup';
import { CENTRING_SHIFT, element, marksToSvg } from './svg-marks';

export const PIXELS_PER_MM = 96 / 25.4;

export interface FigureOptions {
  /** In CSS pixels. */
  width: number;
  groups: GroupStyle;
  /** For the pictures inside large heatmaps. */
  dpi?: number;
  /** Prints the title above, for a figure that has no caption beside it. */
  titled?: boolean;
  /** Keeps apart the ids inside figures that share a page. */
  key?: string;
}

export interface FigureSvg extends Size {
  svg: string;
  /** A sentence for the caption, when something was simplified to print it. */
  note?: string;
}

/** With its legends and caption, a figure still fits a Letter page. */
const TALLEST_CHART = 660;
const SINGLE_COLUMN = 400;
const MOST_SUBJECT_LINES = 1500;

export function figureSvg(figure: Figure, options: FigureOptions): FigureSvg {
  const { width, groups, dpi = 150, titled = false, key = 'figure' } = options;
  const theme = width < SINGLE_COLUMN ? { ...PRINT, fontSize: 10 } : PRINT;
  const look = { theme, groups };
  const room = { width, maxHeight: TALLEST_CHART };
  const body =
    figure.chart.type === 'heatmap'
      ? heatmapBody(figure.chart, room, look, dpi / 96)
      : drawnBody(figure.chart, room, look, key);

  const titleTheme = { ...theme, fontSize: theme.fontSize + 1 };
  const title = titled ? wrap(figure.title, width * 0.9, titleTheme, 3) : [];
  const top = titled ? title.length * titleTheme.fontSize * LINE_SPACING + 8 : 0;
  const legend = legendMarks(body.legends, width, theme);
  const height = Math.ceil(top + body.height + legend.height + 2);
  const content = [
    element('title', {}, escapeMarkup(figure.title)),
    element('rect', { width, height, fill: theme.surface }),
    marksToSvg(
      textLines(title, { x: 2, y: top / 2, bold: true, size: titleTheme.fontSize }, titleTheme),
      theme,
    ),
    moved(0, top, body.svg),
    moved(0, top + body.height, marksToSvg(legend.marks, theme)),
  ];
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    'xmlns:xlink': 'http://www.w3.org/1999/xlink',
    width: `${(width / PIXELS_PER_MM).toFixed(2)}mm`,
    height: `${(height / PIXELS_PER_MM).toFixed(2)}mm`,
    viewBox: `0 0 ${width.toFixed(2)} ${height}`,
    role: 'img',
    'font-family': theme.fontFamily,
  };
  return { svg: element('svg', attributes, content.join('')), width, height, note: body.note };
}

const moved = (x: number, y: number, svg: string): string =>
  element('g', { transform: `translate(${x} ${y})` }, svg);

function drawnBody(
  chart: DrawnChart,
  room: { width: number; maxHeight: number },
  look: Look,
  key: string,
): ChartBody {
  const plots = plotsOf(chart);
  const lines = plots
    .flatMap((plot) => plot.layers)
    .reduce((sum, layer) => sum + (layer.type === 'subjects' ? layer.lines.length : 0), 0);
  const stride = Math.ceil(lines / MOST_SUBJECT_LINES);
  const drawn: DrawnChart =
    stride > 1
      ? { type: 'panels', panels: plots.map((plot) => thinSubjects(plot, stride)) }
      : chart;
  const thinning = stride > 1 ? `One subject’s line in every ${stride} is drawn.` : '';
  const panes = chartPanes(drawn, room, look);
  return {
    svg: panes.map((pane, at) => moved(pane.x, pane.y, paneSvg(pane, `${key}-${at}`))).join(''),
    height: panesHeight(panes),
    legends: plotLegends(plots, look),
    note: `${thinning} ${offScaleNote(plots)}`.trim(),
  };
}

function thinSubjects(plot: Plot, stride: number): Plot {
  const thin = (layer: Layer): Layer =>
    layer.type === 'subjects'
      ? { ...layer, lines: layer.lines.filter((_, at) => at % stride === 0) }
      : layer;
  return { ...plot, layers: plot.layers.map(thin) };
}

/** ECharts's SVG without its wrapper, its hover styles and the counters that differ between runs. */
function paneSvg(pane: Pane, key: string): string {
  const chart = createChart(null, pane);
  try {
    chart.setOption(pane.drawing.option);
    return printable(chart.renderToSVGString())
      .replace(/^<svg[^>]*>|<\/svg>$|<style[^]*<\/style>/g, '')
      .replace(/<[^>]+>/g, (tag) =>
        tag
          .replace(/ (class|ecmeta_\w+|pointer-events)="[^"]*"|font-family:[^;"]*;?/g, '')
          .replace(/\bzr\d+-/g, `${key}-`)
          .replace('dominant-baseline="central"', `dy="${CENTRING_SHIFT}"`)
          .replace(/(\.\d\d)\d+/g, (long, short: string) =>
            tag.includes('matrix(') ? long : short,
          ),
      )
      .replaceAll('>\n<', '><');
  } finally {
    chart.dispose();
  }
}
