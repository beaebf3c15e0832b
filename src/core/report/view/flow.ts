import type { Flow } from '../../analysis/figures';
import { formatCount } from '../../data/text';
import { abridge, textWidth, widest, wrap } from './lettering';
import { type Size, textLines, toGraphic } from './marks';
import { type Look, resolveColour } from './palette';
import type { Drawing } from './plot';

const NODE_WIDTH = 12;
const TOP = 36;

export function flowDrawing(flow: Flow, size: Size, look: Look): Drawing {
  const { theme } = look;
  const links = flow.links.filter((link) => link.count > 0);
  const total = (end: 'from' | 'to', node: number): number =>
    links.reduce((sum, link) => sum + (link[end] === node ? link.count : 0), 0);
  const last = Math.max(1, ...flow.nodes.map((node) => node.stage));
  // Each stage's names have their share of the width; the counts go below where that is tight.
  const room = Math.min(size.width * 0.28, size.width / (last + 2) - NODE_WIDTH);
  const nodeText = (label: string, count: number): string => {
    const whole = `${label} (${formatCount(count)})`;
    if (textWidth(whole, theme) <= room) return whole;
    return `${abridge(label, room, theme)}\n(${formatCount(count)})`;
  };
  const nodes = flow.nodes
    .map((node, at) => ({ ...node, at, count: Math.max(total('from', at), total('to', at)) }))
    .filter((node) => node.count > 0)
    .map((node) => ({ ...node, text: nodeText(node.label, node.count) }));
  const labelLines = nodes.some((node) => node.text.includes('\n')) ? 2 : 1;
  const margin = (stage: number): number =>
    widest(
      nodes.filter((node) => node.stage === stage).flatMap((node) => node.text.split('\n')),
      theme,
    ) + 12;
  const [left, right] = [margin(0), margin(last)];
  const step = (size.width - left - right - NODE_WIDTH) / last;
  const titles = flow.stages.flatMap((stage, at) => {
    const lines = wrap(stage, step * 0.85, theme);
    const half = widest(lines, theme) * 0.55;
    const x = Math.max(half, Math.min(size.width - half, left + NODE_WIDTH / 2 + at * step));
    return textLines(lines, { x, y: TOP / 2 - 2, align: 'center', bold: true }, theme);
  });
  const series = {
    type: 'sankey',
    left,
    right,
    top: TOP,
    bottom: 8,
    nodeWidth: NODE_WIDTH,
    nodeGap: theme.fontSize * labelLines + 1,
    layoutIterations: 0,
    draggable: false,
    label: {
      color: theme.ink,
      fontFamily: theme.fontFamily,
      fontSize: theme.fontSize,
      textBorderWidth: 0,
    },
    lineStyle: { color: 'source', opacity: 0.35 },
    data: nodes.map((node) => ({
      name: String(node.at),
      depth: node.stage,
      itemStyle: { color: resolveColour(node.colour, look) },
      label: { formatter: () => node.text, position: node.stage === 0 ? 'left' : 'right' },
    })),
    links: links.map((link) => ({
      source: String(link.from),
      target: String(link.to),
      value: link.count,
    })),
  };
  return {
    option: {
      animation: false,
      series: links.length > 0 ? [series] : [],
      graphic: titles.map((mark) => toGraphic(mark, theme)),
    },
    tip: ({ dataType, dataIndex }) => {
      if (dataType !== 'edge')
        return { title: nodes[dataIndex].label, lines: [formatCount(nodes[dataIndex].count)] };
      const { from, to, count } = links[dataIndex];
      return {
        title: `${flow.nodes[from].label} → ${flow.nodes[to].label}`,
        lines: [formatCount(count)],
      };
    },
  };
}
