import type { Diagram } from '../../analysis/figures';
import { LINE_SPACING, textWidth, widest, wrap } from './lettering';
import { type Mark, type Point, type Size, textLines, toGraphic } from './marks';
import { type ChartTheme, type Look, mix, resolveColour } from './palette';
import type { Drawing } from './plot';

interface PlacedNode extends Size {
  centre: Point;
  lines: string[];
  round: boolean;
  colour: string;
}

const CURVE_STEPS = 60;
const LOOP_HEIGHT = 26;

export function diagramDrawing(diagram: Diagram, size: Size, look: Look): Drawing {
  const { theme } = look;
  const nodes = placeNodes(diagram, size, look);
  const curves = diagram.edges.map((edge) => {
    const twoWay = diagram.edges.some((other) => other.from === edge.to && other.to === edge.from);
    return edge.from === edge.to
      ? loop(nodes[edge.from], size)
      : curve(nodes[edge.from], nodes[edge.to], twoWay);
  });
  const marks = [
    ...diagram.edges.flatMap((edge, at) => edgeMarks(edge, curves[at], theme)),
    ...nodes.flatMap((node) => nodeMarks(node, theme)),
    ...diagram.edges.flatMap((edge, at) => labelMarks(edge.label, curves[at], theme)),
  ];
  // ECharts draws text above shapes of the same depth, whatever their order.
  const graphic = marks.map((mark, at) => ({ ...toGraphic(mark, theme), z2: at }));
  return { option: { animation: false, graphic } };
}

function placeNodes({ nodes, edges }: Diagram, size: Size, look: Look): PlacedNode[] {
  const { theme } = look;
  const boxes = nodes.map((node) => {
    const neighbours = nodes.filter((other) => Math.abs(other.y - node.y) < 0.08).length;
    const lines = wrap(
      node.label,
      Math.max(40, Math.min(150, size.width / neighbours - 34)),
      theme,
      4,
    );
    const height = lines.length * theme.fontSize * LINE_SPACING + 14;
    return {
      lines,
      height,
      width: Math.max(height, widest(lines, theme) + (node.round ? 26 : 18)),
    };
  });
  const loopRoom = edges.some((edge) => edge.from === edge.to) ? LOOP_HEIGHT + 12 : 0;
  const insetX = Math.max(0, ...boxes.map((box) => box.width)) / 2 + 3;
  const insetY = Math.max(0, ...boxes.map((box) => box.height)) / 2 + 3 + loopRoom;
  return nodes.map((node, at) => ({
    ...boxes[at],
    centre: [
      insetX + node.x * (size.width - 2 * insetX),
      insetY + node.y * (size.height - 2 * insetY),
    ],
    round: node.round === true,
    colour: resolveColour(node.colour ?? 'muted', look),
  }));
}

function covers({ centre, width, height, round }: PlacedNode, [x, y]: Point): boolean {
  const radius = round ? height / 2 : 0;
  const beyondX = Math.max(0, Math.abs(x - centre[0]) - width / 2 + radius);
  const beyondY = Math.max(0, Math.abs(y - centre[1]) - height / 2 + radius);
  return Math.hypot(beyondX, beyondY) <= radius + 1;
}

const steps = (count: number): number[] => Array.from({ length: count + 1 }, (_, at) => at / count);

/** From border to border; a pair of opposite edges bow apart. */
function curve(from: PlacedNode, to: PlacedNode, bowed: boolean): Point[] {
  const [x, y] = from.centre;
  const [dx, dy] = [to.centre[0] - x, to.centre[1] - y];
  const length = Math.hypot(dx, dy) || 1;
  const points = steps(Math.ceil(length / 2))
    .map((along): Point => {
      const bow = bowed ? (64 * along * (1 - along)) / length : 0;
      return [x + dx * along + dy * bow, y + dy * along - dx * bow];
    })
    .filter((point) => !covers(from, point) && !covers(to, point));
  const stride = bowed ? 5 : Math.max(1, Math.floor(points.length / 2));
  return points.filter((_, at) => at % stride === 0 || at === points.length - 1);
}

function loop(node: PlacedNode, size: Size): Point[] {
  const outwards = node.centre[1] > size.height / 2 + 1 ? 1 : -1;
  const reach = (node.height / 2 + LOOP_HEIGHT) / 2;
  return steps(CURVE_STEPS)
    .map((along): Point => [
      node.centre[0] - 14 * Math.sin(2 * Math.PI * along),
      node.centre[1] + outwards * reach * (1 - Math.cos(2 * Math.PI * along)),
    ])
    .filter((point) => !covers(node, point));
}

function edgeMarks(edge: Diagram['edges'][number], points: Point[], theme: ChartTheme): Mark[] {
  if (points.length < 2) return [];
  const line: Mark = { type: 'path', points, stroke: theme.muted, width: 1.2, dashed: edge.dashed };
  if (!edge.arrow) return [line];
  const [x, y] = points[points.length - 1];
  const before =
    points.findLast((point) => Math.hypot(point[0] - x, point[1] - y) > 5) ?? points[0];
  const angle = Math.atan2(y - before[1], x - before[0]);
  const barb = (turn: number): Point => [
    x - 9 * Math.cos(angle + turn),
    y - 9 * Math.sin(angle + turn),
  ];
  return [line, { type: 'path', points: [[x, y], barb(0.4), barb(-0.4)], fill: theme.muted }];
}

function nodeMarks(
  { centre: [x, y], width, height, round, colour, lines }: PlacedNode,
  theme: ChartTheme,
): Mark[] {
  const box = {
    x: x - width / 2,
    y: y - height / 2,
    width,
    height,
    radius: round ? height / 2 : 3,
  };
  return [
    { type: 'box', ...box, fill: mix(colour, theme.surface, 0.86), stroke: colour },
    ...textLines(lines, { x, y, align: 'center' }, theme),
  ];
}

function labelMarks(text: string | undefined, points: Point[], theme: ChartTheme): Mark[] {
  if (!text || points.length === 0) return [];
  const [x, y] = points[Math.floor((points.length - 1) / 2)];
  const [width, height] = [textWidth(text, theme) + 6, theme.fontSize + 3];
  return [
    {
      type: 'box',
      x: x - width / 2,
      y: y - height / 2,
      width,
      height,
      radius: 3,
      fill: theme.surface,
    },
    { type: 'text', text, x, y, align: 'center' },
  ];
}
