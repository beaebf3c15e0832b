import type { Point } from './marks';
import { DASHES } from './marks';
import {
  coordinateText,
  isDrawable,
  type LayerOf,
  pathData,
  type Series,
  type SeriesContext,
  shapeSeries,
} from './series';

const MOST_HOVER_POINTS = 300;
/** Printed lines share this many paths: few enough to be small, enough to darken where they crowd. */
const PRINT_BATCHES = 40;

export function lineSeries(layer: LayerOf<'line'>, context: SeriesContext): Series {
  const { plot, frame, colour, interaction } = context;
  const hoverable = interaction !== undefined && layer.x.length <= MOST_HOVER_POINTS;
  const marked = layer.markers === true || layer.x.length === 1;
  return {
    option: {
      type: 'line',
      data: Array.from(layer.x, (x, at) => [frame.x.place(x), frame.y.place(layer.y[at])]),
      step: layer.step ? 'end' : false,
      symbol: 'circle',
      symbolSize: 6,
      showSymbol: marked || hoverable,
      lineStyle: {
        color: colour,
        width: layer.dashed ? 1.5 : 2,
        type: layer.dashed ? DASHES : 'solid',
      },
      itemStyle: { color: colour, opacity: marked ? 1 : 0 },
      emphasis: { itemStyle: { opacity: 1 } },
    },
    tip: (at) => ({
      title: layer.name,
      lines: [coordinateText(plot, 'x', layer.x[at]), coordinateText(plot, 'y', layer.y[at])],
    }),
  };
}

export function bandSeries(layer: LayerOf<'band'>, { frame, colour }: SeriesContext): Series {
  const outlines: Point[][] = [];
  let upper: Point[] = [];
  let lower: Point[] = [];
  const close = (): void => {
    if (upper.length > 1) outlines.push([...upper, ...lower.reverse()]);
    [upper, lower] = [[], []];
  };
  layer.x.forEach((x, at) => {
    const high = frame.toPixel(x, layer.high[at]);
    const low = frame.toPixel(x, layer.low[at]);
    if (layer.step && upper.length > 0 && Number.isFinite(high[0])) {
      upper.push([high[0], upper[upper.length - 1][1]]);
      lower.push([low[0], lower[lower.length - 1][1]]);
    }
    if (!isDrawable(high) || !isDrawable(low)) return close();
    upper.push(high);
    lower.push(low);
  });
  close();
  const style = { fill: colour, opacity: 0.18 };
  const shape = (at: number): object => ({
    type: 'path',
    shape: { pathData: `${pathData(outlines[at])}Z` },
    style,
  });
  return { option: shapeSeries(outlines.length, shape, true) };
}

export function subjectSeries(layer: LayerOf<'subjects'>, context: SeriesContext): Series {
  const { plot, frame, colour, interaction } = context;
  const total = plot.layers.reduce(
    (sum, other) => sum + (other.type === 'subjects' ? other.lines.length : 0),
    0,
  );
  const opacity = Math.max(0.1, Math.min(0.85, 3.2 / Math.sqrt(total)));
  const style = {
    fill: 'none',
    stroke: colour,
    lineWidth: total > 10 ? 0.8 : 1.5,
    lineCap: 'round',
    opacity,
  };
  const paths = layer.lines.map((line) => {
    const points = Array.from(line.x, (x, at) => frame.toPixel(x, line.y[at])).filter(isDrawable);
    // A subject seen once is a short dash.
    if (points.length === 1)
      return pathData([-1, 1].map((side) => [points[0][0] + side, points[0][1]]));
    return points.length > 0 ? pathData(points) : '';
  });
  if (!interaction) {
    const batch = (at: number): object => {
      const data = paths.filter((_, line) => line % PRINT_BATCHES === at).join('');
      return { type: 'path', shape: { pathData: data }, style };
    };
    return { option: shapeSeries(Math.min(PRINT_BATCHES, paths.length), batch, true) };
  }
  const strong = { ...style, opacity: 1, lineWidth: 2.2 };
  const shape = (at: number): object => ({
    type: 'path',
    shape: { pathData: paths[at] },
    style: interaction.selection?.has(layer.lines[at].id) ? strong : style,
    emphasis: { style: strong },
  });
  return {
    option: shapeSeries(paths.length, shape),
    tip: (at) => ({
      title: layer.lines[at].id,
      lines: layer.name ? [layer.name] : [],
      subject: layer.lines[at].id,
    }),
  };
}

export function referenceSeries(
  layer: LayerOf<'reference'>,
  { frame, colour }: SeriesContext,
): Series {
  const { x, y, width, height } = frame.area;
  const [atX, atY] = frame.toPixel(layer.at, layer.at);
  const shape =
    layer.axis === 'x'
      ? { x1: atX, x2: atX, y1: y, y2: y + height }
      : { x1: x, x2: x + width, y1: atY, y2: atY };
  const style = { stroke: colour, lineWidth: 1, lineDash: DASHES };
  const count = Object.values(shape).every(Number.isFinite) ? 1 : 0;
  return { option: shapeSeries(count, () => ({ type: 'line', shape, style }), true) };
}
