import type { ExportRequest, ReportDocument } from '@core/report/document';
import { maskDocument } from '@core/report/mask';
import { blockCsv, findBlock, withAnnotations } from './blocks';
import { safeFileName } from './file-name';

export interface ExportedFile {
  name: string;
  bytes: Uint8Array;
}

/** Each writer is loaded only when it is needed, since most are large. */
export async function exportDocument(
  document: ReportDocument,
  request: ExportRequest,
): Promise<ExportedFile> {
  const shown =
    'blockId' in request && request.annotations
      ? withAnnotations(document, request.blockId, request.annotations)
      : document;
  const report = request.maskIds ? maskDocument(shown) : shown;
  const stem = 'blockId' in request ? request.blockId : report.title;
  const name =
    request.format === 'figures'
      ? `${safeFileName(stem)}-figures.zip`
      : `${safeFileName(stem)}.${request.format}`;
  return { name, bytes: await write(report, request) };
}

async function write(report: ReportDocument, request: ExportRequest): Promise<Uint8Array> {
  switch (request.format) {
    case 'html':
      return new TextEncoder().encode((await import('@core/report/html')).htmlReport(report));
    case 'pdf':
      return (await import('./pdf')).pdfReport(report, request.paper);
    case 'docx':
      return (await import('./word')).wordReport(report, request.paper);
    case 'xlsx':
      return (await import('./workbook')).workbook(report);
    case 'csv':
      return blockCsv(findBlock(report, request.blockId), report);
    case 'svg':
    case 'png':
      return (await import('./figures')).figureFile(report, request);
    case 'figures':
      return (await import('./figures')).figureArchive(report, request);
  }
}
