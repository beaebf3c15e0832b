import { LINE_SPACING } from './lettering';
import type { ChartTheme } from './palette';

export interface Size {
  width: number;
  height: number;
}

export interface Area extends Size {
  x: number;
  y: number;
}

export type Point = [x: number, y: number];

export interface TextMark {
  type: 'text';
  text: string;
  x: number;
  /** Of the middle of the line. */
  y: number;
  align?: 'left' | 'center' | 'right';
  /** Reads from bottom to top. */
  upright?: boolean;
  bold?: boolean;
  colour?: string;
  size?: number;
}

/** Shapes in pixels, which a canvas, an SVG file and ECharts can all draw. */
export type Mark =
  | TextMark
  | ({ type: 'box'; fill?: string; stroke?: string; radius?: number } & Area)
  | {
      type: 'path';
      points: Point[];
      stroke?: string;
      fill?: string;
      width?: number;
      dashed?: boolean;
    };

export const DASHES = [5, 3];

/** Lines of text whose block is centred on the mark's position. */
export function textLines(
  lines: string[],
  mark: Omit<TextMark, 'type' | 'text'>,
  theme: ChartTheme,
): Mark[] {
  return lines.map((text, line) => {
    const offset = (line - (lines.length - 1) / 2) * theme.fontSize * LINE_SPACING;
    const position = mark.upright ? { x: mark.x + offset } : { y: mark.y + offset };
    return { type: 'text', text, ...mark, ...position };
  });
}

/** As an element of ECharts's `graphic` component. */
export function toGraphic(mark: Mark, theme: ChartTheme): object {
  const common = { silent: true, z: 10 };
  if (mark.type === 'text') {
    const style = {
      text: mark.text,
      fill: mark.colour ?? theme.ink,
      align: mark.align ?? 'left',
      verticalAlign: 'middle',
      fontFamily: theme.fontFamily,
      fontSize: mark.size ?? theme.fontSize,
      fontWeight: mark.bold ? 'bold' : 'normal',
    };
    const rotation = mark.upright ? Math.PI / 2 : 0;
    return { ...common, type: 'text', x: mark.x, y: mark.y, rotation, style };
  }
  const paint = { fill: mark.fill ?? 'none', stroke: mark.stroke };
  if (mark.type === 'box') {
    const { x, y, width, height, radius } = mark;
    return { ...common, type: 'rect', shape: { x, y, width, height, r: radius }, style: paint };
  }
  return {
    ...common,
    type: mark.fill ? 'polygon' : 'polyline',
    shape: { points: mark.points },
    style: { ...paint, lineWidth: mark.width ?? 1, lineDash: mark.dashed ? DASHES : undefined },
  };
}
