import { readFileSync } from 'node:fs';
import { InputError } from '@core/data/errors';
import { escapeMarkup, printable, unescapeMarkup } from '@core/report/print/markup';
import regular from '@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf?inline';
import bold from '@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf?inline';
import { create, type Font } from 'fontkit';
import { inlinedBytes } from './inlined';
import { systemFontFiles } from './system-fonts';

export interface Face {
  font: Font;
  family: string;
  bytes: Buffer;
  boldBytes?: Buffer;
  /** Its file holds several fonts. */
  inCollection: boolean;
}

export interface Run {
  text: string;
  /** The font's family name. */
  font: string;
}

/** Arimo has Arial's metrics, and covers Latin, Greek and Cyrillic. */
export const MAIN_FONT = 'Arimo';

function facesIn(bytes: Buffer): Face[] {
  const file = create(bytes);
  const inCollection = 'fonts' in file;
  // Fonts of coloured bitmaps, such as emoji, have no outlines to embed.
  return (inCollection ? file.fonts : [file])
    .filter((font) => 'glyf' in font || 'CFF ' in font)
    .map((font) => ({ font, family: font.familyName ?? '', bytes, inCollection }))
    .filter(({ family }) => family !== '' && !/last ?resort/i.test(family));
}

const codePoint = (character: string): number => character.codePointAt(0) ?? 0;
const covers = ({ font }: Face, character: string): boolean =>
  font.hasGlyphForCodePoint(codePoint(character));

/** The bundled font, joined by an installed one for each character that it lacks. */
export class Fonts {
  readonly faces: Face[] = [
    { ...facesIn(inlinedBytes(regular))[0], boldBytes: inlinedBytes(bold) },
  ];
  private readonly known = new Map<string, string>();
  private files?: string[];

  constructor(private readonly listFiles = systemFontFiles) {}

  /** Splits text where the font must change. */
  runs(text: string): Run[] {
    const runs: Run[] = [];
    const visible = printable(text)
      .normalize('NFC')
      .replace(/\p{Default_Ignorable_Code_Point}/gu, '');
    for (const character of visible.replaceAll('\t', ' ')) {
      const font = character <= '~' ? MAIN_FONT : this.familyFor(character, text);
      const last = runs.at(-1);
      if (last?.font === font) last.text += character;
      else runs.push({ text: character, font });
    }
    return runs;
  }

  /** Names the font of every label in an SVG that the bundled one cannot show. */
  assignTo(svg: string): string {
    return svg.replace(/<text\b([^>]*)>([^<]*)/g, (_, attributes: string, text: string) =>
      this.label(attributes, this.runs(unescapeMarkup(text))),
    );
  }

  /** The PDF writer indents nested elements, which shows as gaps, so one font is used if one will do. */
  private label(attributes: string, runs: Run[]): string {
    const named = (family: string): string => ` font-family="'${escapeMarkup(family)}'"`;
    const text = runs.map((run) => run.text).join('');
    if (runs.every((run) => run.font === MAIN_FONT))
      return `<text${attributes}>${escapeMarkup(text)}`;
    const whole = this.faces.find((face) =>
      [...text].every((character) => covers(face, character)),
    );
    if (whole) return `<text${attributes}${named(whole.family)}>${escapeMarkup(text)}`;
    const spans = runs.map((run) => `<tspan${named(run.font)}>${escapeMarkup(run.text)}</tspan>`);
    return `<text${attributes.replace(' xml:space="preserve"', '')}>${spans.join('')}`;
  }

  private familyFor(character: string, context: string): string {
    const known = this.known.get(character);
    if (known) return known;
    const face = this.faces.find((own) => covers(own, character)) ?? this.addInstalled(character);
    if (!face) {
      const code = codePoint(character).toString(16).toUpperCase().padStart(4, '0');
      const start = Math.max(0, context.indexOf(character) - 20);
      throw new InputError(
        'missing-font',
        `No font on this computer can print "${character}" (U+${code}) in "${context.slice(start, start + 60)}". ` +
          'Install a font that has it, such as one of the Noto Sans family, or change the name, or export as HTML or SVG.',
      );
    }
    this.known.set(character, face.family);
    return face.family;
  }

  private addInstalled(character: string): Face | undefined {
    const isNew = (face: Face): boolean => this.faces.every(({ family }) => family !== face.family);
    for (const path of (this.files ??= this.listFiles())) {
      try {
        const face = facesIn(readFileSync(path))
          .filter(isNew)
          .find((own) => covers(own, character));
        if (!face) continue;
        this.faces.push(face);
        return face;
      } catch {
        // A damaged or unreadable font is no reason not to try the next.
      }
    }
    return undefined;
  }
}
