import { read, utils } from '@e965/xlsx';
import { strFromU8, unzipSync } from 'fflate';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import type { ExportRequest, ReportDocument } from '@core/report/document';
import { escapeMarkup } from '@core/report/print/markup';
import { outline } from '@core/report/print/outline';
import { exportDocument } from '@main/export';
import { Fonts } from '@main/export/fonts';
import { fitTable, PAGE_TABLE_LIMITS } from '@main/export/page';
import { AWKWARD_NAMES, sampleReport } from '../support/sample-report';

const NAMES = ['患者群', ...AWKWARD_NAMES];

/** The sample report with only the figures and tables named. */
function reportOf(ids: string[], names = NAMES): ReportDocument {
  const report = sampleReport(names);
  const sections = report.sections.map((section) => ({
    ...section,
    blocks: section.blocks.filter((block) => block.type === 'paragraph' || ids.includes(block.id)),
  }));
  return { ...report, sections };
}

const small = reportOf(['forest', 'effects']);
const bytesOf = async (request: ExportRequest, report = small): Promise<Buffer> =>
  Buffer.from((await exportDocument(report, request)).bytes);
const textOf = async (request: ExportRequest, report = small): Promise<string> =>
  (await bytesOf(request, report)).toString();

describe('the HTML report', () => {
  it('runs from the finding to the recipe, and needs nothing outside itself', async () => {
    const html = await textOf({ format: 'html' });
    const landmarks = [
      'Finding<',
      'Verdict:',
      '<svg',
      'Figure 1.',
      'Table 1.',
      'Methods<',
      'Kaplan',
      'Recipe<',
    ];
    expect(html).toMatch(new RegExp(landmarks.join('[^]*')));
    expect(html).not.toMatch(/<script|<link|https?:/);
  });

  it('gives the conclusion, the answers and the wording for a paper, with ids masked', async () => {
    const [id] = small.subjectIds;
    const answer = { reply: 'yes', figure: `by ${id}`, sentence: `It holds for ${id}.` } as const;
    const answers = {
      reproducible: answer,
      separate: answer,
      predictive: answer,
      otherCause: answer,
    };
    const assessment = { conclusion: 'artefact', answers, claim: `Blame ${id}.` } as const;
    const verdict = { level: 'weak' as const, assessment, reasons: [], advice: [] };
    const html = await textOf({ format: 'html', maskIds: true }, { ...small, verdict });
    expect(html).toMatch(/probably an artefact[^]*Another cause\? Yes \(by [^]*Blame /);
    expect(html).not.toContain(id);
  });

  it('shows names as text', async () => {
    const html = await textOf({ format: 'html' });
    for (const name of NAMES) expect(html).toContain(`<td>${escapeMarkup(name)}</td>`);
    expect(html).not.toContain('<img');
  });
});

describe('the PDF report', () => {
  it.each([
    ['A4', '595.3 841.9'],
    ['Letter', '612 792'],
  ] as const)(
    'is on %s paper, with fonts embedded and the figure in vectors',
    async (paper, size) => {
      const pdf = await textOf(
        { format: 'pdf', paper },
        reportOf(['forest', 'effects'], AWKWARD_NAMES),
      );
      expect(pdf).toContain(`/MediaBox [0 0 ${size}]`);
      expect(pdf).toContain('/FontFile2');
      expect(pdf).not.toContain('/Subtype /Image');
    },
  );

  it('names a character that no font has, rather than print a blank', () => {
    const bundledOnly = new Fonts(() => []);
    expect(bundledOnly.runs('Sørensen TGF-β ≤ −1')).toHaveLength(1);
    expect(() => bundledOnly.runs('Group 患')).toThrow(/U\+60A3/);
  });

  it('continues a wide table in even parts, each with the columns that name its rows', () => {
    const [table] = outline(reportOf(['visits']), PAGE_TABLE_LIMITS).filter(
      (item) => item.type === 'table',
    );
    const parts = fitTable(table, 480);
    const titles = parts.map((part) => part.columns.map((column) => column.title));
    expect(titles.flatMap((own) => own.slice(1))).toEqual(
      table.columns.slice(1).map((column) => column.title),
    );
    expect(titles.every((own) => own[0] === 'Subject' && own.length > 3)).toBe(true);
    expect(parts.at(-1)?.footnotes[0]).toContain('The first 40 of 300 rows');
  });
});

describe('the Word report', () => {
  it('holds names as text, rows that do not split, page numbers and a picture', async () => {
    const files = unzipSync(await bytesOf({ format: 'docx', paper: 'A4' }));
    const body = strFromU8(files['word/document.xml']);
    for (const name of NAMES) expect(body).toContain(`>${escapeMarkup(name)}</w:t>`);
    expect(body.match(/<w:cantSplit/g)).toHaveLength(NAMES.length + 1);
    expect(strFromU8(files['word/footer1.xml'])).toContain('NUMPAGES');
    expect(Object.keys(files).filter((name) => name.endsWith('.png'))).toHaveLength(1);
  });
});

describe('tables', () => {
  it('go to a workbook whole, with text as text and numbers in full', async () => {
    const book = read(await bytesOf({ format: 'xlsx' }, reportOf(['effects', 'visits'])));
    const [, effects, visits] = book.SheetNames.map((name) => book.Sheets[name]);
    const rows = utils.sheet_to_json<unknown[]>(effects, { header: 1 }).slice(1);
    expect(rows.map((row) => row[0])).toEqual(NAMES);
    expect(rows[0][1]).toBe(-1.23456789);
    expect(Object.values(effects).some((cell) => cell.f)).toBe(false);
    expect(utils.sheet_to_json(visits)).toHaveLength(300);
  });

  it('go to CSV with formulas disarmed and negative numbers untouched', async () => {
    const text = await textOf({ format: 'csv', blockId: 'effects' });
    const rows = Papa.parse<string[]>(text.trim()).data.slice(1);
    expect(text.startsWith('\ufeff')).toBe(true);
    expect(rows.map((row) => row[0])).toEqual(NAMES.map((name) => name.replace(/^[=+\-@]/, "'$&")));
    expect(rows[0][1]).toBe('-1.23456789');
  });
});

describe('a figure by itself', () => {
  it.each([
    [85, 600, 2008],
    [85, 300, 1004],
  ] as const)(
    'at %i mm and %i dpi is a PNG of %i pixels that records its resolution',
    async (widthMm, dpi, pixels) => {
      const png = await bytesOf({ format: 'png', blockId: 'forest', widthMm, dpi });
      expect(png.readUInt32BE(16)).toBe(pixels);
      expect(png.readUInt32BE(png.indexOf('pHYs') + 4) * 0.0254).toBeCloseTo(dpi, 1);
    },
  );

  it('is an SVG of the width asked for, in the analyst’s wording', async () => {
    const figureLabels = { forest: { title: 'Risk <b>', x: 'HR & 95% CI' } };
    const svg = await textOf(
      { format: 'svg', blockId: 'forest', widthMm: 85, dpi: 300 },
      { ...small, figureLabels },
    );
    for (const part of ['width="85.00mm"', '>Risk &lt;b&gt;</text>', '>HR &amp; 95% CI</text>']) {
      expect(svg).toContain(part);
    }
  });

  it('keeps the colouring chosen on screen, under masked ids too', async () => {
    const map = reportOf(['map']);
    const ids = map.subjectIds.slice(0, 7);
    const dataBy = async (name: string, values: (string | number)[]): Promise<string[]> => {
      const annotations = { ids, columns: [{ name, values }] };
      const text = await textOf({ format: 'csv', blockId: 'map', annotations, maskIds: true }, map);
      return text.trim().split('\n').slice(1);
    };
    const byStage = await dataBy('Stage', ['II', 'I']);
    expect(byStage).toHaveLength(60);
    expect(byStage.slice(0, 3).join()).toMatch(/Stage: I,2,.*Stage: II,1,.*Stage: missing,3,/);
    expect((await dataBy('Age', [51, 52, 53, 54, 55, 56, 57]))[6]).toMatch(/^points,Age,7,.*,57$/);
  });

  it('is refused at a width that cannot be drawn', async () => {
    await expect(
      bytesOf({ format: 'svg', blockId: 'forest', widthMm: 5, dpi: 300 }),
    ).rejects.toThrow(/50 to 300 mm/);
  });
});
