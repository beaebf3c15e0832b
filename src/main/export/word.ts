import type { ReportDocument } from '@core/report/document';
import { figureSvg } from '@core/report/print/figure-svg';
import { printable } from '@core/report/print/markup';
import {
  captionLead,
  captionText,
  type Item,
  outline,
  type PrintedFigure,
  TONE_COLOURS,
  VERDICT_COLOURS,
} from '@core/report/print/outline';
import {
  Document,
  Footer,
  ImageRun,
  type IRunOptions,
  Packer,
  PageNumber,
  Paragraph,
  Table,
  TableCell,
  TableRow,
  TextRun,
} from 'docx';
import { Fonts } from './fonts';
import {
  CELL_INDENT,
  CELL_PADDING,
  figureWidthOn,
  type FittedTable,
  fitTable,
  MARGIN,
  PAGE_TABLE_LIMITS,
  type Paper,
  PAPERS,
  textWidthOn,
} from './page';
import { renderPng } from './png';
import { NUMBERING, STYLES, twips } from './word-styles';

const FIGURE_DPI = 300;
/** In CSS pixels: what leaves room for headings and a caption on a Letter page. */
const TALLEST_FIGURE = 720;

export async function wordReport(report: ReportDocument, paper: Paper): Promise<Uint8Array> {
  const fonts = new Fonts();
  const children: (Paragraph | Table)[] = [];
  for (const item of outline(report, PAGE_TABLE_LIMITS)) {
    if (item.type === 'figure')
      children.push(...(await figureParagraphs(item, report, paper, fonts)));
    else children.push(...written(item, paper));
  }
  const margin = twips(MARGIN);
  const page = {
    size: { width: twips(PAPERS[paper].width), height: twips(PAPERS[paper].height) },
    margin: { top: margin, bottom: margin, left: margin, right: margin, footer: margin / 2 },
  };
  const number = new TextRun({
    children: ['Page ', PageNumber.CURRENT, ' of ', PageNumber.TOTAL_PAGES],
  });
  const footer = new Footer({ children: [new Paragraph({ style: 'Footer', children: [number] })] });
  const file = new Document({
    title: printable(report.title),
    creator: 'Stratiscope',
    lastModifiedBy: 'Stratiscope',
    styles: STYLES,
    numbering: NUMBERING,
    sections: [{ properties: { page }, footers: { default: footer }, children }],
  });
  return new Uint8Array(await Packer.toBuffer(file));
}

function runs(text: string, options: IRunOptions = {}): TextRun[] {
  return printable(text)
    .split('\n')
    .map((line, at) => new TextRun({ text: line, break: at > 0 ? 1 : undefined, ...options }));
}

const styled = (style: string, text: string): Paragraph =>
  new Paragraph({ style, children: runs(text) });

function written(item: Exclude<Item, PrintedFigure>, paper: Paper): (Paragraph | Table)[] {
  switch (item.type) {
    case 'title':
      return [styled('Title', item.text), styled('Subtitle', item.subtitle)];
    case 'heading':
      return [styled(`Heading${item.level}`, item.text)];
    case 'verdict':
      return [
        new Paragraph({
          keepNext: true,
          children: runs(item.text, { bold: true, color: VERDICT_COLOURS[item.level] }),
        }),
      ];
    case 'paragraph': {
      const tone = item.tone && TONE_COLOURS[item.tone];
      const callout = tone && {
        shading: { type: 'clear' as const, fill: tone.fill },
        border: { left: { style: 'single' as const, size: 16, space: 6, color: tone.rule } },
        indent: { left: twips(8) },
      };
      return [new Paragraph({ children: runs(item.text), ...callout })];
    }
    case 'list': {
      const numbering = { reference: item.numbered ? 'numbers' : 'bullets', level: 0 };
      return item.items.map((text) => new Paragraph({ numbering, children: runs(text) }));
    }
    case 'code':
      return item.text.split('\n').map((line) => styled('Code', line));
    case 'table':
      return fitTable(item, textWidthOn(paper)).flatMap(tableParts);
  }
}

async function figureParagraphs(
  { label, figure }: PrintedFigure,
  report: ReportDocument,
  paper: Paper,
  fonts: Fonts,
): Promise<Paragraph[]> {
  const picture = figureSvg(figure, {
    width: figureWidthOn(paper),
    groups: report.groupStyle,
    dpi: FIGURE_DPI,
  });
  const scale = Math.min(1, TALLEST_FIGURE / picture.height);
  const image = new ImageRun({
    type: 'png',
    data: await renderPng(picture, FIGURE_DPI, fonts),
    transformation: { width: picture.width * scale, height: picture.height * scale },
    altText: { name: label, title: label, description: printable(figure.title) },
  });
  const caption = [
    ...runs(captionLead(label, figure.title), { bold: true }),
    ...runs(` ${captionText(figure, picture.note)}`),
  ];
  return [
    new Paragraph({ style: 'Figure', children: [image] }),
    new Paragraph({ style: 'Caption', children: caption }),
  ];
}

function tableParts({
  label,
  title,
  columns,
  rows,
  footnotes,
  widths,
  short,
}: FittedTable): (Paragraph | Table)[] {
  const none = { style: 'none' as const, size: 0 };
  const rule = (size: number): { style: 'single'; size: number } => ({ style: 'single', size });
  const row = (cells: string[], at: number): TableRow => {
    const isHeader = at === 0;
    // No page holds only the first or the last row or two.
    const nearAnEnd = at < 3 || at >= rows.length - 2;
    const keepNext = at === rows.length ? footnotes.length > 0 : short || nearAnEnd;
    const children = cells.map((text, column) => {
      const alignment = columns[column].numeric ? 'right' : 'left';
      return new TableCell({
        width: { size: twips(widths[column]), type: 'dxa' },
        ...(isHeader && { borders: { bottom: rule(4) }, verticalAlign: 'bottom' }),
        children: [
          new Paragraph({
            style: 'TableText',
            alignment,
            keepNext,
            ...(columns[column].indented && { indent: { left: twips(CELL_INDENT) } }),
            children: runs(text, { bold: isHeader }),
          }),
        ],
      });
    });
    return new TableRow({ children, cantSplit: true, ...(isHeader && { tableHeader: true }) });
  };
  const table = new Table({
    layout: 'fixed',
    width: { size: twips(widths.reduce((total, width) => total + width, 0)), type: 'dxa' },
    columnWidths: widths.map(twips),
    margins: { left: twips(CELL_PADDING), right: twips(CELL_PADDING), top: 30, bottom: 30 },
    borders: {
      top: rule(8),
      bottom: rule(8),
      left: none,
      right: none,
      insideHorizontal: none,
      insideVertical: none,
    },
    rows: [columns.map((column) => column.title), ...rows].map(row),
  });
  return [
    styled('TableCaption', captionLead(label, title)),
    table,
    ...footnotes.map((text) => styled('TableNote', text)),
  ];
}
