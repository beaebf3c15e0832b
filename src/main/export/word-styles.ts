import type { INumberingOptions, IParagraphStyleOptions, IStylesOptions } from 'docx';
import { MUTED, TABLE_FONT_SIZE } from './page';

/** Word measures lengths in twentieths of a point, and type in half points. */
export const twips = (points: number): number => Math.round(points * 20);

const spacing = (before: number, after: number): object => ({
  spacing: { before: twips(before), after: twips(after) },
});

function style(
  name: string,
  size: number,
  paragraph: object,
  run: object = {},
): IParagraphStyleOptions {
  return {
    id: name.replace(' ', ''),
    name,
    basedOn: 'Normal',
    quickFormat: true,
    paragraph,
    run: { size: size * 2, ...run },
  };
}

const heading = (size: number, before: number, outlineLevel: number): object => ({
  run: { size: size * 2, bold: true, color: '000000' },
  paragraph: { ...spacing(before, 4), keepNext: true, outlineLevel },
});

export const STYLES: IStylesOptions = {
  default: {
    document: {
      run: {
        font: { ascii: 'Arial', hAnsi: 'Arial', cs: 'Arial' },
        size: 20,
        language: { value: 'en-GB' },
      },
    },
    title: { run: { size: 38, bold: true }, paragraph: spacing(0, 4) },
    heading1: heading(14, 16, 0),
    heading2: heading(11, 10, 1),
  },
  paragraphStyles: [
    {
      id: 'Normal',
      name: 'Normal',
      quickFormat: true,
      paragraph: { ...spacing(0, 6), widowControl: true } as object,
    },
    style('Subtitle', 10, spacing(0, 6), { color: MUTED }),
    style('Figure', 10, { ...spacing(8, 2), keepNext: true }),
    style('Caption', 9, { ...spacing(0, 12), keepLines: true }),
    style('Table Caption', 9, { ...spacing(14, 4), keepNext: true }, { bold: true }),
    style('Table Text', TABLE_FONT_SIZE, spacing(0, 0)),
    style('Table Note', 8, spacing(3, 0), { color: MUTED }),
    style('Code', 8, spacing(0, 0), { font: 'Courier New' }),
    style('Footer', 8, { alignment: 'right' }, { color: MUTED }),
  ],
};

const indented = {
  paragraph: { indent: { left: twips(18), hanging: twips(18) }, ...spacing(0, 3) },
};

export const NUMBERING: INumberingOptions = {
  config: [
    { reference: 'bullets', levels: [{ level: 0, format: 'bullet', text: '•', style: indented }] },
    {
      reference: 'numbers',
      levels: [{ level: 0, format: 'decimal', text: '%1.', style: indented }],
    },
  ],
};
