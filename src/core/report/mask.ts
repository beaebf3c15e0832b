import type { Chart, Layer, Plot } from '../analysis/figures';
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
  const isId = block.columns.map((column) => column.format === 'id');
  const rows = block.rows.map((row) =>
    row.map((cell, column) => (isId[column] && cell !== null ? mask(String(cell)) : cell)),
  );
  return { ...block, title, rows, footnotes: block.footnotes?.map(text.prose) };
}

function maskChart(chart: Chart, mask: Mask, text: TextMask): Chart {
  const maskPlot = (plot: Plot): Plot => ({
    ...plot,
    title: plot.title && text.prose(plot.title),
    layers: plot.layers.map((layer) => maskLayer(layer, mask)),
  });
  if (chart.type === 'plot') return maskPlot(chart);
  if (chart.type === 'panels') return { ...chart, panels: chart.panels.map(maskPlot) };
  if (chart.type !== 'heatmap') return chart;
  const { idsOn, rowLabels, columnLabels } = chart;
  return {
    ...chart,
    rowLabels: idsOn === 'rows' || idsOn === 'both' ? rowLabels.map(mask) : rowLabels,
    columnLabels: idsOn === 'columns' || idsOn === 'both' ? columnLabels.map(mask) : columnLabels,
    // A clinical column may repeat the ids.
    tracks: chart.tracks?.map((track) =>
      !track.isGroups && track.values.every((value, at) => String(value) === columnLabels[at])
        ? { ...track, values: columnLabels.map(mask) }
        : track,
    ),
  };
}

function maskLayer(layer: Layer, mask: Mask): Layer {
  if (layer.type === 'points') return { ...layer, ids: layer.ids?.map(mask) };
  if (layer.type !== 'subjects') return layer;
  return { ...layer, lines: layer.lines.map((line) => ({ ...line, id: mask(line.id) })) };
}
