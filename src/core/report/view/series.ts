import type { Layer, Plot } from '../../analysis/figures';
import { formatNumber } from '../../data/text';
import type { Point } from './marks';
import type { Look } from './palette';
import type { Frame } from './plot-frame';

export type LayerOf<Type extends Layer['type']> = Extract<Layer, { type: Type }>;

/** What to say of the item under the pointer. Always shown as plain text. */
export interface Tip {
  title?: string;
  lines: string[];
  /** The sample or subject that a click opens. */
  subject?: string;
}

/** What the analyst has done to a figure on screen. */
export interface Interaction {
  selection?: ReadonlySet<string>;
  /** Colours points by an annotation; the text joins the tip. */
  recolour?: (id: string) => { colour: string; text: string };
}

export interface SeriesContext {
  plot: Plot;
  /** All the figure's panels. */
  plots: Plot[];
  frame: Frame;
  look: Look;
  colour: string;
  /** Absent in print. */
  interaction?: Interaction;
}

export interface Series {
  option: object;
  tip?: (item: number) => Tip;
}

/** A series whose items are ECharts shapes, positioned in pixels. */
export function shapeSeries(
  count: number,
  shape: (item: number) => object | null,
  silent = false,
): object {
  return {
    type: 'custom',
    clip: true,
    silent,
    progressive: 0,
    data: Array.from({ length: count }, () => [0, 0]),
    renderItem: ({ dataIndex }: { dataIndex: number }) => shape(dataIndex),
  };
}

export const isDrawable = (point: Point): boolean => point.every(Number.isFinite);

/** To a tenth of a pixel, which keeps SVG short. */
export function pathData(points: Point[]): string {
  return `M${points.map((point) => point.map((value) => value.toFixed(1)).join(' ')).join('L')}`;
}

export function coordinateText(plot: Plot, which: 'x' | 'y', value: number): string {
  const { label, categories } = plot[which];
  const text = categories?.[Math.round(value)] ?? formatNumber(value, 4);
  return label ? `${label}: ${text}` : text;
}
