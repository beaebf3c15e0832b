import { perQuestion, type Assessment } from '../analysis/answers';
import type { Axis, Chart, Heatmap, Layer, Plot, Track } from '../analysis/figures';
import type { Block } from '../analysis/sections';
import type { ReportDocument } from './document';
import { type TextMask, textMask } from './mask-text';

type Mask = (id: string) => string;

/** Numbers ids from 1 in the order given. An id that is not listed gets the next free number. */
export function idMask(subjectIds: readonly string[]): Mask {
  const numbers = new Map<string, string>();
  const mask = (id: string): string => {
    const number = numbers.get(id) ?? String(numbers.size + 1);
    numbers.set(id, number);
    return number;
  };
  subjectIds.forEach(mask);
  return mask;
}

function maskAssessment({ conclusion, answers, claim }: Assessment, text: TextMask): Assessment {
  const masked = perQuestion((question) => {
    const { reply, figure, sentence } = answers[question];
    return { reply, figure: figure && text.prose(figure), sentence: text.prose(sentence) };
  });
  return { conclusion, answers: masked, claim: text.prose(claim) };
}

/** A copy of the report in which every sample or subject id is its number under `idMask`. */
export function maskDocument(report: ReportDocument): ReportDocument {
  const mask = idMask(report.subjectIds);
  const text = textMask(report.subjectIds, mask);
  const labels = Object.entries(report.figureLabels).map(([id, wording]) => [
    id,
    Object.fromEntries(Object.entries(wording).map(([key, own]) => [key, text.prose(own ?? '')])),
  ]);
  return {
    ...report,
    title: text.prose(report.title),
    subtitle: text.prose(report.subtitle),
    finding: text.prose(report.finding),
    verdict: report.verdict && {
      level: report.verdict.level,
      assessment: report.verdict.assessment && maskAssessment(report.verdict.assessment, text),
      reasons: report.verdict.reasons.map(text.prose),
      advice: report.verdict.advice.map(text.prose),
    },
    warnings: report.warnings.map(text.message),
    notes: text.message(report.notes),
    sections: report.sections.map((section) => ({
      ...section,
      title: text.prose(section.title),
      blocks: section.blocks.map((block) => maskBlock(block, mask, text)),
    })),
    groupStyle: { ...report.groupStyle, names: report.groupStyle.names.map(text.prose) },
    figureLabels: Object.fromEntries(labels),
    methods: report.methods.map(text.prose),
    recipe: text.json(report.recipe),
    subjectIds: report.subjectIds.map(mask),
  };
}

function maskBlock(block: Block, mask: Mask, text: TextMask): Block {
  if (block.type === 'paragraph') {
    return { ...block, text: (block.tone === 'warning' ? text.message : text.prose)(block.text) };
  }
  const title = text.prose(block.title);
  if (block.type === 'figure') {
    const chart = maskChart(block.chart, mask, text);
    return { ...block, title, caption: text.prose(block.caption), chart };
  }
  const maskedColumns = block.columns.map(({ format }, at) => {
    const cells = block.rows.map((row) => row[at]);
    if (format !== 'id') return text.names(cells);
    return cells.map((cell) => (cell === null ? null : mask(String(cell))));
  });
  return {
    ...block,
    title,
    columns: block.columns.map((column) => ({ ...column, title: text.prose(column.title) })),
    rows: block.rows.map((_, row) => maskedColumns.map((cells) => cells[row])),
    footnotes: block.footnotes?.map(text.prose),
  };
}

function maskChart(chart: Chart, mask: Mask, text: TextMask): Chart {
  switch (chart.type) {
    case 'plot':
      return maskPlot(chart, mask, text);
    case 'panels':
      return { ...chart, panels: chart.panels.map((plot) => maskPlot(plot, mask, text)) };
    case 'heatmap':
      return maskHeatmap(chart, mask, text);
    case 'flow':
      return { ...chart, nodes: maskNodes(chart.nodes, text) };
    case 'diagram':
      return { ...chart, nodes: maskNodes(chart.nodes, text) };
  }
}

function maskNodes<Node extends { label: string }>(nodes: Node[], text: TextMask): Node[] {
  return nodes.map((node) => ({ ...node, label: text.prose(node.label) }));
}

function maskHeatmap(heatmap: Heatmap, mask: Mask, text: TextMask): Heatmap {
  const { idsOn, rowLabels, columnLabels } = heatmap;
  const masked = (labels: string[], side: Heatmap['idsOn']): string[] =>
    idsOn === side || idsOn === 'both' ? labels.map(mask) : text.names(labels);
  const maskTrack = (track: Track): Track => {
    if (track.isGroups) return track;
    // A clinical column may repeat the ids, even as numbers.
    const repeatsIds = track.values.every((value, at) => String(value) === columnLabels[at]);
    return {
      ...track,
      values: repeatsIds ? masked(columnLabels, 'columns') : text.names(track.values),
    };
  };
  return {
    ...heatmap,
    rowLabels: masked(rowLabels, 'rows'),
    columnLabels: masked(columnLabels, 'columns'),
    tracks: heatmap.tracks?.map(maskTrack),
  };
}

function maskPlot(plot: Plot, mask: Mask, text: TextMask): Plot {
  const maskAxis = (axis: Axis): Axis => ({
    ...axis,
    label: text.prose(axis.label),
    categories: axis.categories && text.names(axis.categories),
  });
  return {
    ...plot,
    title: plot.title && text.prose(plot.title),
    x: maskAxis(plot.x),
    y: maskAxis(plot.y),
    layers: plot.layers.map((layer) => maskLayer(layer, mask, text)),
  };
}

function maskLayer(own: Layer, mask: Mask, text: TextMask): Layer {
  const layer = { ...own, name: own.name && text.prose(own.name) };
  if (layer.type === 'points') {
    return {
      ...layer,
      ids: layer.ids?.map(mask),
      labels: layer.labels && text.names(layer.labels),
    };
  }
  if (layer.type !== 'subjects') return layer;
  return { ...layer, lines: layer.lines.map((line) => ({ ...line, id: mask(line.id) })) };
}
