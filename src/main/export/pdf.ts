import type { ReportDocument } from '@core/report/document';
import { figureSvg } from '@core/report/print/figure-svg';
import {
  captionLead,
  captionText,
  type Item,
  outline,
  type PrintedFigure,
  TONE_COLOURS,
  VERDICT_COLOURS,
} from '@core/report/print/outline';
import pdfmake from 'pdfmake';
import type { Content, TDocumentDefinitions, TFontDictionary } from 'pdfmake/interfaces';
import { Fonts, MAIN_FONT } from './fonts';
import {
  CELL_INDENT,
  CELL_PADDING,
  figureWidthOn,
  type FittedTable,
  fitTable,
  MARGIN,
  MUTED,
  PAGE_TABLE_LIMITS,
  type Paper,
  PAPERS,
  TABLE_FONT_SIZE,
  textWidthOn,
} from './page';

interface Context {
  report: ReportDocument;
  paper: Paper;
  fonts: Fonts;
}

/** Content, and whether it is sure to fit on a page under a heading. */
interface Piece {
  content: Content;
  fits: boolean;
}

const LONGEST_KEPT_TEXT = 1800;
/** A longer paragraph may run over the page, unless it is the first under a heading. */
const LONGEST_UNBROKEN_TEXT = 500;
const FOOTER_LETTERS = 70;

export async function pdfReport(
  report: ReportDocument,
  paper: Paper,
  fonts = new Fonts(),
): Promise<Uint8Array> {
  const content = flow(outline(report, PAGE_TABLE_LIMITS), { report, paper, fonts });
  const running = [...report.title.replace(/\s+/g, ' ')].slice(0, FOOTER_LETTERS).join('');
  const definition: TDocumentDefinitions = {
    pageSize: PAPERS[paper],
    pageMargins: MARGIN,
    info: { title: report.title, creator: 'Stratiscope' },
    language: 'en-GB',
    defaultStyle: { font: MAIN_FONT, fontSize: 10, lineHeight: 1.2 },
    content,
    footer: (page, pages) => ({
      columns: [
        { text: fonts.runs(running) },
        { text: `Page ${page} of ${pages}`, alignment: 'right', width: 80 },
      ],
      fontSize: 8,
      color: MUTED,
      margin: [MARGIN, 20, MARGIN, 0],
    }),
  };
  // Everything that the document needs is in memory.
  pdfmake.setUrlAccessPolicy(() => false);
  pdfmake.setLocalAccessPolicy(() => false);
  pdfmake.setFonts(fontDictionary(fonts));
  return new Uint8Array(await pdfmake.createPdf(definition).getBuffer());
}

function fontDictionary({ faces }: Fonts): TFontDictionary {
  const families = faces.map(({ font, family, bytes, boldBytes, inCollection }) => {
    const normal = inCollection ? [bytes, font.postscriptName] : [bytes];
    return [family, { normal, bold: boldBytes ? [boldBytes] : normal }];
  });
  return Object.fromEntries(families);
}

/** Keeps each heading on the page of what follows it. */
function flow(items: Item[], context: Context): Content[] {
  const content: Content[] = [];
  let headings: Content[] = [];
  for (const item of items) {
    for (const piece of piecesOf(item, context)) {
      if (item.type === 'heading') {
        headings.push(piece.content);
        continue;
      }
      const stack = [...headings, piece.content];
      const newPage = headings.length > 0 && !piece.fits && item.type === 'table';
      const isLongText = item.type === 'paragraph' && item.text.length > LONGEST_UNBROKEN_TEXT;
      const unbreakable = piece.fits && (headings.length > 0 || !isLongText);
      content.push({ stack, unbreakable, ...(newPage && { pageBreak: 'before' }) });
      headings = [];
    }
  }
  return content;
}

function piecesOf(item: Item, context: Context): Piece[] {
  const { fonts, paper } = context;
  const piece = (text: string, content: Content): Piece => ({
    content,
    fits: text.length <= LONGEST_KEPT_TEXT && !text.includes('\n'),
  });
  const plain = (text: string, style: object): Piece =>
    piece(text, { text: fonts.runs(text), ...style });
  switch (item.type) {
    case 'title':
      return [
        plain(item.text, { fontSize: 19, bold: true, lineHeight: 1.05 }),
        plain(item.subtitle, { color: MUTED, margin: [0, 4, 0, 0] }),
      ];
    case 'heading':
      return [
        plain(item.text, {
          bold: true,
          fontSize: item.level === 1 ? 14 : 11,
          margin: [0, item.level === 1 ? 14 : 8, 0, 4],
        }),
      ];
    case 'verdict':
      return [
        plain(item.text, { bold: true, color: VERDICT_COLOURS[item.level], margin: [0, 2, 0, 4] }),
      ];
    case 'paragraph':
      if (!item.tone) return [plain(item.text, { margin: [0, 0, 0, 6] })];
      return [
        piece(item.text, callout({ text: fonts.runs(item.text) }, TONE_COLOURS[item.tone], paper)),
      ];
    case 'list':
      return item.items.map((text, at) => {
        const marker = { text: item.numbered ? `${at + 1}.` : '•', width: item.numbered ? 18 : 12 };
        return piece(text, {
          columns: [marker, { text: fonts.runs(text), width: textWidthOn(paper) - marker.width }],
          margin: [0, 0, 0, 3],
        });
      });
    case 'code':
      return codePieces(item.text, fonts);
    case 'figure':
      return [{ content: figureContent(item, context), fits: true }];
    case 'table':
      return fitTable(item, textWidthOn(paper)).map((part) => ({
        content: tableContent(part, fonts),
        fits: part.short,
      }));
  }
}

/** A few lines at a time, so that a page can break between them. */
function codePieces(code: string, fonts: Fonts): Piece[] {
  const lines = code.split('\n').map((line): Content => {
    const indent = line.length - line.trimStart().length;
    return {
      text: fonts.runs(line.trim()),
      fontSize: 8,
      lineHeight: 1.1,
      margin: [Math.min(indent, 40) * 4, 0, 0, 0],
    };
  });
  return [
    { content: lines.slice(0, 4), fits: true },
    { content: lines.slice(4), fits: false },
  ];
}

function callout(text: Content, tone: { rule: string; fill: string }, paper: Paper): Content {
  return {
    table: { widths: [textWidthOn(paper) - 18], body: [[text]] },
    layout: {
      hLineWidth: () => 0,
      vLineWidth: (edge) => (edge === 0 ? 2 : 0),
      vLineColor: tone.rule,
      fillColor: tone.fill,
      paddingLeft: () => 8,
      paddingRight: () => 8,
      paddingTop: () => 5,
      paddingBottom: () => 3,
    },
    margin: [0, 2, 0, 8],
  };
}

const boldRuns = (text: string, fonts: Fonts): Content[] =>
  fonts.runs(text).map((run) => ({ ...run, bold: true }));

function figureContent(
  { label, figure }: PrintedFigure,
  { report, paper, fonts }: Context,
): Content {
  const picture = figureSvg(figure, {
    width: figureWidthOn(paper),
    groups: report.groupStyle,
    dpi: 300,
  });
  const caption = captionText(figure, picture.note);
  const captionHeight = 12 * Math.ceil((caption.length + figure.title.length) / 100 + 1);
  const room = PAPERS[paper].height - 2 * MARGIN - captionHeight - 80;
  const scale = Math.min(textWidthOn(paper) / picture.width, room / picture.height);
  const svg = fonts.assignTo(picture.svg).replace(/width="[\d.]+mm" height="[\d.]+mm"/, '');
  return {
    stack: [
      { svg, width: picture.width * scale, height: picture.height * scale, font: MAIN_FONT },
      {
        text: [...boldRuns(captionLead(label, figure.title), fonts), ...fonts.runs(` ${caption}`)],
        fontSize: 9,
        margin: [0, 4, 0, 0],
      },
    ],
    margin: [0, 6, 0, 12],
  };
}

function tableContent(
  { label, title, columns, rows, footnotes, widths }: FittedTable,
  fonts: Fonts,
): Content {
  const row = (cells: string[], bold: boolean): Content[] =>
    cells.map((text, at) => ({
      text: fonts.runs(text || ' '),
      bold,
      alignment: columns[at].numeric ? 'right' : 'left',
      margin: [columns[at].indented ? CELL_INDENT : 0, 0, 0, 0],
    }));
  // The caption is a header row, so it never parts from its table and heads each page of a long one.
  const caption = {
    text: boldRuns(captionLead(label, title), fonts),
    fontSize: 9,
    colSpan: columns.length,
    margin: [-CELL_PADDING, 0, 0, 2],
  };
  const body = [
    [caption, ...columns.slice(1).map(() => ({}))],
    row(
      columns.map((column) => column.title),
      true,
    ),
    ...rows.map((cells) => row(cells, false)),
  ];
  const table = {
    table: {
      headerRows: 2,
      keepWithHeaderRows: Math.min(3, rows.length),
      dontBreakRows: true,
      widths: widths.map((width) => width - 2 * CELL_PADDING),
      body,
    },
    layout: {
      hLineWidth: (edge: number) =>
        edge === 1 || edge === body.length ? 0.9 : edge === 2 ? 0.5 : 0,
      vLineWidth: () => 0,
      paddingLeft: () => CELL_PADDING,
      paddingRight: () => CELL_PADDING,
      fillColor: (at: number) => (at > 2 && at % 2 === 1 ? '#f4f6f8' : null),
    },
    fontSize: TABLE_FONT_SIZE,
    lineHeight: 1.05,
  } as Content;
  const notes = footnotes.map((text): Content => ({
    text: fonts.runs(text),
    fontSize: 8,
    color: MUTED,
    margin: [0, 3, 0, 0],
  }));
  return { stack: [table, ...notes], margin: [0, 4, 0, 14] };
}
