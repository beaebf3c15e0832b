import { formatNumber } from '../../data/text';
import type { Point } from './marks';
import { mix, resolveColour } from './palette';
import { isHorizontal, slotOf } from './plot-geometry';
import {
  coordinateText,
  isDrawable,
  type LayerOf,
  type Series,
  type SeriesContext,
  shapeSeries,
} from './series';

const WIDEST_BAR = 70;
const WIDEST_BOX = 44;

/** Lets a bar, box or interval be described once, whichever way it runs. */
interface Pen {
  /** The pixel for a value at a position, moved sideways by so many pixels. */
  point: (position: number, value: number, aside?: number) => Point;
  thickness: (position: number) => number;
  positionText: (position: number) => string;
  valueText: (value: number) => string;
}

function penFor(
  layer: LayerOf<'bars' | 'boxes' | 'intervals'>,
  { plot, frame }: SeriesContext,
): Pen {
  const { offset, width } = slotOf(plot, layer);
  const horizontal = isHorizontal(plot);
  const point: Pen['point'] = (position, value, aside = 0) => {
    const [x, y] = horizontal
      ? frame.toPixel(value, position + offset)
      : frame.toPixel(position + offset, value);
    return horizontal ? [x, y + aside] : [x + aside, y];
  };
  const side = horizontal ? 1 : 0;
  return {
    point,
    thickness: (position) =>
      Math.abs(point(position + width / 2, 1)[side] - point(position - width / 2, 1)[side]),
    positionText: (position) => coordinateText(plot, horizontal ? 'y' : 'x', position),
    valueText: (value) => coordinateText(plot, horizontal ? 'x' : 'y', value),
  };
}

function rectangle(from: Point, to: Point, style: object): object[] {
  if (!isDrawable(from) || !isDrawable(to)) return [];
  const [x, y] = [Math.min(from[0], to[0]), Math.min(from[1], to[1])];
  return [
    {
      type: 'rect',
      shape: { x, y, width: Math.abs(to[0] - from[0]), height: Math.abs(to[1] - from[1]) },
      style,
    },
  ];
}

function stroke(points: Point[], colour: string, lineWidth: number): object[] {
  if (!points.every(isDrawable)) return [];
  return [
    { type: 'polyline', shape: { points }, style: { fill: 'none', stroke: colour, lineWidth } },
  ];
}

function dot([cx, cy]: Point, r: number, fill: string): object[] {
  return isDrawable([cx, cy]) ? [{ type: 'circle', shape: { cx, cy, r }, style: { fill } }] : [];
}

const group = (...children: object[][]): object => ({ type: 'group', children: children.flat() });
const range = (low: number, high: number): string =>
  `${formatNumber(low)} to ${formatNumber(high)}`;

export function barSeries(layer: LayerOf<'bars'>, context: SeriesContext): Series {
  const { plot, colour } = context;
  const pen = penFor(layer, context);
  const { bases, overlaid } = slotOf(plot, layer);
  const widest = plot.x.categories || plot.y.categories || plot.x.integer ? WIDEST_BAR : Infinity;
  const shape = (at: number): object => {
    const position = layer.positions[at];
    const half = Math.max(0.5, Math.min(widest, pen.thickness(position))) / 2;
    const end = pen.point(position, bases[at] + layer.values[at], half);
    return group(
      rectangle(pen.point(position, bases[at], -half), end, {
        fill: colour,
        opacity: overlaid ? 0.55 : 1,
      }),
    );
  };
  return {
    option: shapeSeries(layer.values.length, shape),
    tip: (at) => ({
      title: layer.name,
      lines: [pen.positionText(layer.positions[at]), pen.valueText(layer.values[at])],
    }),
  };
}

export function boxSeries(layer: LayerOf<'boxes'>, context: SeriesContext): Series {
  const pen = penFor(layer, context);
  const shape = (at: number): object => {
    const { position, summary, outliers, colour: own } = layer.boxes[at];
    const [lowest, lower, median, upper, highest] = summary;
    const colour = own ? resolveColour(own, context.look) : context.colour;
    const half = Math.min(WIDEST_BOX, pen.thickness(position) * 0.9) / 2;
    const weight = Math.min(1.2, half / 2);
    const point = (value: number, aside = 0): Point => pen.point(position, value, aside);
    const fill = mix(colour, context.look.theme.surface, 0.7);
    const distinct = new Map(
      outliers.map((value) => [point(value).map(Math.round).join(), point(value)]),
    );
    return group(
      stroke([point(lowest), point(highest)], colour, weight),
      rectangle(point(lower, -half), point(upper, half), {
        fill,
        stroke: colour,
        lineWidth: weight,
      }),
      stroke([point(median, -half), point(median, half)], colour, 2.2),
      [...distinct.values()].flatMap((outlier) => dot(outlier, Math.min(1.8, half), colour)),
    );
  };
  return {
    option: shapeSeries(layer.boxes.length, shape),
    tip: (at) => {
      const { position, summary } = layer.boxes[at];
      const lines = [
        `Median: ${formatNumber(summary[2])}`,
        `Quartiles: ${range(summary[1], summary[3])}`,
        `Whiskers: ${range(summary[0], summary[4])}`,
      ];
      return { title: layer.name, lines: [pen.positionText(position), ...lines] };
    },
  };
}

export function intervalSeries(layer: LayerOf<'intervals'>, context: SeriesContext): Series {
  const { colour, frame, plot } = context;
  const pen = penFor(layer, context);
  const scale = isHorizontal(plot) ? frame.x : frame.y;
  const inverse = (placed: number): number =>
    (isHorizontal(plot) ? plot.x : plot.y).log ? 10 ** placed : placed;
  const shape = (at: number): object => {
    const point = (value: number, aside = 0): Point => pen.point(layer.positions[at], value, aside);
    // An interval that runs off the axis ends in an arrowhead instead of a cap.
    const end = (value: number): object[] => {
      const placed = scale.place(value);
      const edge = Math.max(scale.min, Math.min(scale.max, placed));
      const back = inverse(edge - Math.sign(placed - edge) * (scale.max - scale.min) * 0.015);
      return stroke([point(back, -3), point(inverse(edge)), point(back, 3)], colour, 1.4);
    };
    const [low, high] = [layer.low[at], layer.high[at]];
    return group(
      stroke([point(low), point(high)], colour, 1.4),
      end(low),
      end(high),
      dot(point(layer.values[at]), 3.4, colour),
    );
  };
  return {
    option: shapeSeries(layer.values.length, shape),
    tip: (at) => ({
      title: layer.name,
      lines: [
        pen.positionText(layer.positions[at]),
        pen.valueText(layer.values[at]),
        `Interval: ${range(layer.low[at], layer.high[at])}`,
      ],
    }),
  };
}
