import { shadeColour, shadeLimits } from './legend';
import {
  coordinateText,
  isDrawable,
  type LayerOf,
  pathData,
  type Series,
  type SeriesContext,
  shapeSeries,
  type Tip,
} from './series';

/** Above this many, points that would coincide are drawn once, and those of a colour share a path. */
const MOST_SEPARATE_POINTS = { print: 400, screen: 5000 };

type Points = LayerOf<'points'>;

export function pointSeries(layer: Points, context: SeriesContext): Series {
  const { plot, frame, look, interaction } = context;
  const total = plot.layers.reduce(
    (sum, other) => sum + (other.type === 'points' ? other.x.length : 0),
    0,
  );
  const size = Math.max(2.5, Math.min(7.5, 13 - 2.9 * Math.log10(total + 1)));
  const colourOf = pointColours(layer, context);
  const isTick = layer.symbol === 'tick';
  if (!interaction && (isTick || total > MOST_SEPARATE_POINTS.print)) {
    return { option: sharedPaths(layer, context, size, colourOf) };
  }
  const selection = layer.ids && interaction?.selection?.size ? interaction.selection : null;
  const styleOf = (at: number): object => {
    if (!selection) return { color: colourOf(at) };
    return selection.has(layer.ids?.[at] ?? '')
      ? { color: colourOf(at), opacity: 1, borderColor: look.theme.ink, borderWidth: 1.2 }
      : { color: colourOf(at), opacity: 0.22 };
  };
  const uniform =
    !layer.shade && !layer.sizes && !selection && !(layer.ids && interaction?.recolour);
  const data = Array.from(layer.x, (x, at) => {
    const value = [frame.x.place(x), frame.y.place(layer.y[at])];
    return uniform
      ? value
      : {
          value,
          itemStyle: styleOf(at),
          ...(layer.sizes && { symbolSize: size * layer.sizes[at] }),
        };
  });
  return {
    option: {
      type: 'scatter',
      data,
      symbol: isTick ? 'rect' : 'circle',
      symbolSize: isTick ? [1.2, 8] : size,
      itemStyle: { color: context.colour, opacity: isTick ? 1 : 0.8 },
      ...(layer.printLabels && printedLabels(layer, context)),
      large: uniform && !isTick,
      largeThreshold: MOST_SEPARATE_POINTS.screen,
      progressive: interaction ? 2000 : 0,
    },
    tip: (at) => pointTip(layer, context, at),
  };
}

function printedLabels({ labels }: Points, { colour }: SeriesContext): object {
  const formatter = ({ dataIndex }: { dataIndex: number }) => labels?.[dataIndex] ?? '';
  return {
    label: { show: true, position: 'top', distance: 2, color: colour, fontSize: 10, formatter },
    labelLayout: { hideOverlap: true },
  };
}

function pointColours(
  layer: Points,
  { plots, look, colour, interaction }: SeriesContext,
): (at: number) => string {
  const { ids, shade } = layer;
  const recolour = interaction?.recolour;
  if (ids && recolour) return (at) => recolour(ids[at]).colour;
  if (!shade) return () => colour;
  const limits = shadeLimits(plots, layer.name);
  return (at) => shadeColour(shade[at], limits, look);
}

function pointTip(layer: Points, { plot, interaction }: SeriesContext, at: number): Tip {
  const id = layer.ids?.[at];
  const lines = [
    layer.shade
      ? `${layer.name ?? 'Value'}: ${Number(layer.shade[at].toPrecision(4))}`
      : layer.name,
    id === undefined ? undefined : interaction?.recolour?.(id).text,
    coordinateText(plot, 'x', layer.x[at]),
    coordinateText(plot, 'y', layer.y[at]),
  ];
  return {
    title: id ?? layer.labels?.[at],
    lines: lines.filter((line) => line !== undefined),
    subject: id,
  };
}

/** A dot is a very short stroke with round ends. */
function sharedPaths(
  layer: Points,
  { frame }: SeriesContext,
  size: number,
  colourOf: (at: number) => string,
): object {
  const isTick = layer.symbol === 'tick';
  const { area } = frame;
  const strokes = new Map<string, Map<string, string>>();
  layer.x.forEach((dataX, at) => {
    const [x, y] = frame.toPixel(dataX, layer.y[at]);
    const outside =
      Math.abs(x - area.x - area.width / 2) > area.width / 2 + 0.5 ||
      Math.abs(y - area.y - area.height / 2) > area.height / 2 + 0.5;
    if (!isDrawable([x, y]) || outside) return;
    const colour = colourOf(at);
    const cells = strokes.get(colour) ?? new Map<string, string>();
    const cell = isTick ? 0.5 : size / 2;
    const stroke = pathData(
      isTick
        ? [
            [x, y - 4],
            [x, y + 4],
          ]
        : [
            [x, y],
            [x + 0.1, y],
          ],
    );
    strokes.set(colour, cells.set(`${Math.round(x / cell)} ${Math.round(y / cell)}`, stroke));
  });
  const paths = [...strokes];
  const pen = isTick ? { lineWidth: 1.1 } : { lineWidth: size, lineCap: 'round', opacity: 0.75 };
  const shape = (at: number): object => ({
    type: 'path',
    shape: { pathData: [...paths[at][1].values()].join('') },
    style: { fill: 'none', stroke: paths[at][0], ...pen },
  });
  return { ...shapeSeries(paths.length, shape, true), clip: false };
}
