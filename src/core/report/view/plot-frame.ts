import type { Plot } from '../../analysis/figures';
import { formatCount } from '../../data/text';
import { abridge, LINE_SPACING, textWidth, widest, wrap } from './lettering';
import { type Area, type Mark, type Point, type Size, textLines } from './marks';
import { type ChartTheme, type Look, resolveColour } from './palette';
import { type Extents, extentsOf, isHorizontal } from './plot-geometry';
import { axisScale, type Scale, type Tick, tickLabel } from './scale';

/** A plot's axes and all that surrounds them. */
export interface Frame {
  area: Area;
  x: Scale;
  y: Scale;
  /** The x labels are slanted. */
  slanted: boolean;
  /** The title, the axis labels and the counts. */
  marks: Mark[];
  /** From data to pixels. */
  toPixel: (x: number, y: number) => Point;
}

/** The most of a plot's width that the names on its y axis may take. */
export const CATEGORY_SHARE = 0.45;

const TICK_GAP = 8;
const SWATCH = 14;
const LONGEST_SLANTED = 110;

export function countsHeight(plot: Plot, theme: ChartTheme): number {
  return plot.counts ? (plot.counts.rows.length + 1.8) * rowHeight(theme) : 0;
}

const rowHeight = (theme: ChartTheme): number => theme.fontSize * 1.4;

export function plotFrame(plot: Plot, size: Size, look: Look): Frame {
  const frame = fittedFrame(plot, size, look);
  if (!plot.toScale) return frame;
  // Wider limits bring other tick labels, which move the axes: the second round allows for that.
  const widened = fittedFrame(withEqualUnits(plot, frame, frame.area), size, look);
  return fittedFrame(withEqualUnits(plot, frame, widened.area), size, look);
}

function withEqualUnits(plot: Plot, { x, y }: Frame, { width, height }: Size): Plot {
  const perPixel = Math.max((x.max - x.min) / width, (y.max - y.min) / height);
  const limits = ({ min, max }: Scale, pixels: number) => ({
    min: (min + max - perPixel * pixels) / 2,
    max: (min + max + perPixel * pixels) / 2,
  });
  return { ...plot, x: { ...plot.x, ...limits(x, width) }, y: { ...plot.y, ...limits(y, height) } };
}

function fittedFrame(plot: Plot, size: Size, look: Look): Frame {
  const { theme } = look;
  const line = theme.fontSize * LINE_SPACING;
  const { x, y } = scalesOf(plot, extentsOf(plot), size, theme);
  const title = wrap(plot.title ?? '', (size.width - 8) * 0.92, theme);
  const top = title.length * line + 10;
  const yLabelRoom = size.height - countsHeight(plot, theme) - top;
  const yLabel = wrap(plot.y.label, yLabelRoom - 16, theme);
  const yRoom =
    widest(
      labelsOf(y.ticks).flatMap((label) => label.split('\n')),
      theme,
    ) + TICK_GAP;
  const left = Math.max(yLabel.length * line + yRoom + 8, countsRoom(plot, size, theme));
  const lastLabel = plot.x.categories ? '' : (x.ticks.at(-1)?.label ?? '');
  const width = Math.max(20, size.width - left - Math.max(10, textWidth(lastLabel, theme) / 2 + 2));

  const xLabels = plot.x.categories
    ? fitCategories(x.ticks, width, left - yLabel.length * line, theme)
    : {
        ticks: thinned(x.ticks, width / (widest(labelsOf(x.ticks), theme) + 4)),
        height: line,
        slanted: false,
      };
  const xLabel = wrap(plot.x.label, plot.y.categories ? size.width - 8 : width, theme);
  const below = TICK_GAP + xLabels.height + xLabel.length * line + 8;
  const height = Math.max(20, size.height - top - below - countsHeight(plot, theme));
  const area = { x: left, y: top, width, height };
  const toPixel = (dataX: number, dataY: number): Point => [
    left + width * share(x, dataX, plot.x.reversed),
    top + height * share(y, dataY, !plot.y.reversed),
  ];

  const xLabelAt = {
    x: Math.min(left + width / 2, size.width - widest(xLabel, theme) / 2 - 2),
    y: top + height + below - 4 - (xLabel.length * line) / 2,
  };
  const yLabelAt = {
    x: left - yRoom - 6 - (yLabel.length * line) / 2,
    y: top + Math.max(height, widest(yLabel, theme) - 8) / 2,
  };
  const marks = [
    ...textLines(title, { x: 2, y: (top - 6) / 2, bold: true }, theme),
    ...textLines(xLabel, { ...xLabelAt, align: 'center' }, theme),
    ...textLines(yLabel, { ...yLabelAt, align: 'center', upright: true }, theme),
    ...countMarks(plot, size, top + height + below, toPixel, look),
  ];
  return {
    area,
    x: { ...x, ticks: xLabels.ticks },
    y: { ...y, ticks: thinned(y.ticks, height / theme.fontSize) },
    slanted: xLabels.slanted,
    marks,
    toPixel,
  };
}

function scalesOf(
  plot: Plot,
  extents: Extents,
  size: Size,
  theme: ChartTheme,
): Pick<Frame, 'x' | 'y'> {
  const hasBars = plot.layers.some((layer) => layer.type === 'bars');
  const across = Math.max(3, Math.min(8, Math.round(size.width / 85)));
  const up = Math.max(3, Math.min(6, Math.round(size.height / 60)));
  const x = axisScale(plot.x, extents.x, across, hasBars && isHorizontal(plot));
  const y = axisScale(plot.y, extents.y, up, hasBars && !isHorizontal(plot));
  if (plot.counts && !plot.x.categories) {
    const label = (at: number): string => tickLabel(Number(at.toPrecision(6)), 0);
    x.ticks = plot.counts.at.map((at) => ({ at: x.place(at), label: label(at) }));
  }
  if (plot.y.categories) {
    const pitch = (size.height - 60) / y.ticks.length;
    const lines = pitch >= 2.3 * theme.fontSize ? 2 : 1;
    y.ticks = y.ticks.map(({ at, label }) => ({
      at,
      label: wrap(label, size.width * CATEGORY_SHARE, theme, lines).join('\n'),
    }));
  }
  return { x, y };
}

function share(scale: Scale, value: number, reversed = false): number {
  const along = (scale.place(value) - scale.min) / (scale.max - scale.min);
  return reversed ? 1 - along : along;
}

const labelsOf = (ticks: Tick[]): string[] => ticks.map((tick) => tick.label);

function thinned(ticks: Tick[], most: number): Tick[] {
  const stride = Math.ceil(ticks.length / Math.max(1, most));
  return ticks.filter((_, at) => at % stride === 0);
}

/** Category names are wrapped where whole words fit, and slanted where they do not. */
function fitCategories(
  ticks: Tick[],
  width: number,
  left: number,
  theme: ChartTheme,
): { ticks: Tick[]; height: number; slanted: boolean } {
  const line = theme.fontSize * LINE_SPACING;
  const slot = width / Math.max(1, ticks.length);
  const wrapped =
    ticks.length > 60 ? [['…']] : ticks.map((tick) => wrap(tick.label, slot - 4, theme, 3));
  if (!wrapped.flat().some((text) => text.includes('…'))) {
    return {
      ticks: ticks.map((tick, at) => ({ ...tick, label: wrapped[at].join('\n') })),
      height: line * Math.max(1, ...wrapped.map((lines) => lines.length)),
      slanted: false,
    };
  }
  const shown = thinned(ticks, width / (line * 1.2)).map(({ at, label }) => {
    const toEdge = (left + (at + 0.5) * slot - 6) * Math.SQRT2;
    return { at, label: abridge(label, Math.min(LONGEST_SLANTED, toEdge), theme) };
  });
  return {
    ticks: shown,
    height: (widest(labelsOf(shown), theme) + line) / Math.SQRT2,
    slanted: true,
  };
}

const countName = (name: string | undefined, size: Size, theme: ChartTheme): string =>
  abridge(name ?? '', size.width * 0.25, theme);

function countsRoom({ counts }: Plot, size: Size, theme: ChartTheme): number {
  if (!counts) return 0;
  const names = counts.rows.map((row) => countName(row.name, size, theme));
  const firsts = counts.rows.map((row) => formatCount(row.values[0] ?? 0));
  return SWATCH + widest(names, theme) + widest(firsts, theme) / 2 + 14;
}

function countMarks(
  { counts }: Plot,
  size: Size,
  top: number,
  toPixel: Frame['toPixel'],
  look: Look,
): Mark[] {
  if (!counts) return [];
  const step = rowHeight(look.theme);
  const rows = counts.rows.flatMap((row, at): Mark[] => {
    const y = top + (at + 1.7) * step;
    return [
      {
        type: 'box',
        x: 2,
        y: y - 1.5,
        width: SWATCH - 4,
        height: 3,
        fill: resolveColour(row.colour, look),
      },
      { type: 'text', text: countName(row.name, size, look.theme), x: SWATCH + 2, y },
      ...row.values.map((value, column): Mark => {
        const [x] = toPixel(counts.at[column], 0);
        return { type: 'text', text: formatCount(value), x, y, align: 'center' };
      }),
    ];
  });
  return [{ type: 'text', text: counts.title, x: 2, y: top + 0.7 * step, bold: true }, ...rows];
}
