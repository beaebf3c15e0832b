import type { Block, Figure, ResultTable } from '@core/analysis/sections';
import { InputError } from '@core/data/errors';
import { toDelimited } from '@core/data/write';
import type { Annotations, ReportDocument } from '@core/report/document';
import { figureData } from '@core/report/figure-data';
import { blocksOf } from '@core/report/print/outline';
import { annotated } from '@core/report/view/annotate';
import { withHeader } from '@core/report/view/delimited';

export function exportableBlocks(report: ReportDocument): (Figure | ResultTable)[] {
  return blocksOf(report).filter((block) => block.type !== 'paragraph');
}

export function findBlock(report: ReportDocument, id: string): Figure | ResultTable {
  const block = exportableBlocks(report).find((candidate) => candidate.id === id);
  if (!block) throw new InputError('unknown-block', `This result has no figure or table "${id}".`);
  return block;
}

/** The report with one figure as the analyst has coloured it on screen. */
export function withAnnotations(
  report: ReportDocument,
  id: string,
  annotations: Annotations,
): ReportDocument {
  const shown = (block: Block): Block =>
    block.type === 'figure' && block.id === id
      ? { ...block, chart: annotated(block.chart, annotations) }
      : block;
  const sections = report.sections.map((section) => ({
    ...section,
    blocks: section.blocks.map(shown),
  }));
  return { ...report, sections };
}

/** Without a byte order mark, Excel misreads every letter beyond ASCII; with none such, none is needed. */
export function blockCsv(block: Figure | ResultTable, report: ReportDocument): Uint8Array {
  const rows =
    block.type === 'table' ? withHeader(block) : figureData(block.chart, report.groupStyle);
  const text = toDelimited(rows, ',');
  return new TextEncoder().encode(/\P{ASCII}/u.test(text) ? `\ufeff${text}` : text);
}
