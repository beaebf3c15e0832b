import type { Figure } from '@core/analysis/sections';
import { InputError } from '@core/data/errors';
import { FIGURE_WIDTHS, type ReportDocument } from '@core/report/document';
import { type FigureSvg, figureSvg, PIXELS_PER_MM } from '@core/report/print/figure-svg';
import { captionLead, captionText } from '@core/report/print/outline';
import { strToU8, type Zippable, zipSync } from 'fflate';
import { blockCsv, exportableBlocks, findBlock } from './blocks';
import { safeFileName } from './file-name';
import { Fonts } from './fonts';
import { renderPng } from './png';

interface FigureSize {
  widthMm: number;
  dpi: number;
}

function drawn(figure: Figure, report: ReportDocument, { widthMm, dpi }: FigureSize): FigureSvg {
  const { min, max } = FIGURE_WIDTHS;
  if (!(widthMm >= min && widthMm <= max)) {
    throw new InputError(
      'figure-width',
      `A figure can be ${min} to ${max} mm wide, not ${widthMm} mm.`,
    );
  }
  // Journals want the title in the caption, so it is printed only when the analyst has written one.
  const titled = Boolean(report.figureLabels[figure.id]?.title);
  return figureSvg(figure, {
    width: widthMm * PIXELS_PER_MM,
    groups: report.groupStyle,
    dpi,
    titled,
  });
}

const svgFile = ({ svg }: FigureSvg): Uint8Array =>
  strToU8(`<?xml version="1.0" encoding="UTF-8"?>\n${svg}\n`);

export async function figureFile(
  report: ReportDocument,
  request: FigureSize & { format: 'svg' | 'png'; blockId: string },
): Promise<Uint8Array> {
  const block = findBlock(report, request.blockId);
  if (block.type !== 'figure') {
    throw new InputError('not-a-figure', `"${block.title}" is a table: export it as CSV.`);
  }
  const picture = drawn(block, report, request);
  return request.format === 'svg' ? svgFile(picture) : renderPng(picture, request.dpi, new Fonts());
}

/** Figures and tables carry the numbers that they have in the report. */
export async function figureArchive(report: ReportDocument, size: FigureSize): Promise<Uint8Array> {
  const files: Zippable = {};
  const captions: string[] = [];
  const fonts = new Fonts();
  const counts = { figure: 0, table: 0 };
  for (const block of exportableBlocks(report)) {
    const number = ++counts[block.type];
    const stem = `${block.type}s/${block.type}-${number}-${safeFileName(block.id)}`;
    files[`${stem}.csv`] = blockCsv(block, report);
    if (block.type === 'table') {
      captions.push(
        [captionLead(`Table ${number}`, block.title), ...(block.footnotes ?? [])].join(' '),
      );
      continue;
    }
    const picture = drawn(block, report, size);
    files[`${stem}.svg`] = svgFile(picture);
    files[`${stem}.png`] = [await renderPng(picture, size.dpi, fonts), { level: 0 }];
    captions.push(
      `${captionLead(`Figure ${number}`, block.title)} ${captionText(block, picture.note)}`,
    );
  }
  return zipSync({ ...files, 'captions.txt': strToU8(`${captions.join('\n\n')}\n`) });
}
