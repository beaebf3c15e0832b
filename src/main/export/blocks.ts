import type { Figure, ResultTable } from '@core/analysis/sections';
import { InputError } from '@core/data/errors';
import { toCsv } from '@core/report/csv';
import type { ReportDocument } from '@core/report/document';
import { figureData } from '@core/report/figure-data';
import { blocksOf } from '@core/report/print/outline';
import { withHeader } from '@core/report/view/delimited';

export function exportableBlocks(report: ReportDocument): (Figure | ResultTable)[] {
  return blocksOf(report).filter((block) => block.type !== 'paragraph');
}

export function findBlock(report: ReportDocument, id: string): Figure | ResultTable {
  const block = exportableBlocks(report).find((candidate) => candidate.id === id);
  if (!block) throw new InputError('unknown-block', `This result has no figure or table "${id}".`);
  return block;
}

/** Without a byte order mark, Excel misreads every letter beyond ASCII; with none such, none is needed. */
export function blockCsv(block: Figure | ResultTable, report: ReportDocument): Uint8Array {
  const rows =
    block.type === 'table' ? withHeader(block) : figureData(block.chart, report.groupStyle);
  const text = toCsv(rows);
  return new TextEncoder().encode(/\P{ASCII}/u.test(text) ? `\ufeff${text}` : text);
}
