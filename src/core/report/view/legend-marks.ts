import type { Legend, LegendEntry } from './legend';
import { shorten, textWidth } from './lettering';
import type { Mark, Point } from './marks';
import { type ChartTheme, mix, rampColour } from './palette';

const SWATCH = 18;
const GAP = 12;
const RAMP_STEPS = 30;
const RAMP_WIDTH = 90;

interface Piece {
  width: number;
  draw: (x: number, y: number) => Mark[];
}

/** Legends flow like text, each starting a new line unless it fits on the current one. */
export function legendMarks(
  legends: Legend[],
  width: number,
  theme: ChartTheme,
): { marks: Mark[]; height: number } {
  const step = theme.fontSize * 1.6;
  const marks: Mark[] = [];
  let x = 2;
  let y = step / 2;
  const makeRoom = (needed: number): void => {
    if (x > 2 && x + needed - GAP > width) [x, y] = [2, y + step];
  };
  for (const legend of legends) {
    const pieces = piecesOf(legend, width, theme);
    makeRoom(pieces.reduce((total, piece) => total + piece.width + GAP, 0));
    for (const piece of pieces) {
      makeRoom(piece.width + GAP);
      marks.push(...piece.draw(x, y));
      x += piece.width + GAP;
    }
    x += GAP;
  }
  return { marks, height: marks.length > 0 ? y + step / 2 + 2 : 0 };
}

function piecesOf({ title, ramp, entries }: Legend, width: number, theme: ChartTheme): Piece[] {
  const pieces: Piece[] = [];
  if (title) {
    const text = shorten(title, width * 0.9, theme);
    pieces.push({
      width: textWidth(text, theme) * 1.08 - 4,
      draw: (x, y) => [{ type: 'text', text, x, y, bold: true }],
    });
  }
  if (ramp) pieces.push(rampPiece(ramp, theme));
  for (const entry of entries) {
    const text = shorten(entry.name, width - SWATCH - 8, theme);
    const indent = entry.shape === 'line' || entry.shape === 'dashed' ? SWATCH + 4 : 14;
    pieces.push({
      width: indent + textWidth(text, theme),
      draw: (x, y) => [swatch(entry, x, y, theme), { type: 'text', text, x: x + indent, y }],
    });
  }
  return pieces;
}

function rampPiece({ colours, low, high }: NonNullable<Legend['ramp']>, theme: ChartTheme): Piece {
  const start = textWidth(low, theme) + 4;
  const step = RAMP_WIDTH / RAMP_STEPS;
  return {
    width: start + RAMP_WIDTH + 4 + textWidth(high, theme),
    draw: (x, y) => [
      { type: 'text', text: low, x: x + start - 4, y, align: 'right' },
      // Each step runs to the end, under the next, so that no seams show.
      ...Array.from({ length: RAMP_STEPS }, (_, at): Mark => {
        const fill = rampColour(colours, at / (RAMP_STEPS - 1));
        return {
          type: 'box',
          x: x + start + at * step,
          y: y - 5,
          width: RAMP_WIDTH - at * step,
          height: 10,
          fill,
        };
      }),
      { type: 'text', text: high, x: x + start + RAMP_WIDTH + 4, y },
    ],
  };
}

function swatch({ shape, colour }: LegendEntry, x: number, y: number, theme: ChartTheme): Mark {
  const stroke = (from: Point, to: Point, width: number): Mark => ({
    type: 'path',
    points: [from, to],
    stroke: colour,
    width,
    dashed: shape === 'dashed',
  });
  if (shape === 'line' || shape === 'dashed') return stroke([x, y], [x + SWATCH, y], 2);
  if (shape === 'tick') return stroke([x + 5, y - 4], [x + 5, y + 4], 1.2);
  if (shape === 'dot')
    return { type: 'box', x: x + 1, y: y - 4, width: 8, height: 8, radius: 4, fill: colour };
  const fill = shape === 'band' ? mix(colour, theme.surface, 0.75) : colour;
  return { type: 'box', x, y: y - 5, width: 10, height: 10, fill };
}
