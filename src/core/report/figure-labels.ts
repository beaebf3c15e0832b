import { InputError } from '../data/errors';
import { listed } from '../data/text';
import type { ReportDocument } from './document';

const ENTRY = /^([\w-]+)\.(title|x|y)=(.*)$/s;

/** Reads entries such as `survival.x=Years since diagnosis`. */
export function parseFigureLabels(entries: readonly string[]): ReportDocument['figureLabels'] {
  const labels = new Map<string, ReportDocument['figureLabels'][string]>();
  for (const entry of entries) {
    const match = ENTRY.exec(entry);
    if (!match) {
      throw new InputError(
        'bad-option',
        `"${entry}" is not a figure label. Write FIGURE.title=TEXT, FIGURE.x=TEXT or FIGURE.y=TEXT, with \\, for a comma in the text.`,
        { option: 'figureLabels' },
      );
    }
    const [, figure, part, text] = match;
    labels.set(figure, { ...labels.get(figure), [part]: text });
  }
  return Object.fromEntries(labels);
}

/** Which figures a result has is known only after the fit, too late to refuse a name. */
export function unusedLabelWarnings({ sections, figureLabels }: ReportDocument): string[] {
  const figures = sections
    .flatMap((section) => section.blocks)
    .flatMap((block) => (block.type === 'figure' ? [block.id] : []));
  const known = figures.length > 0 ? ` Its figures are ${listed(figures, Infinity)}.` : '';
  return Object.keys(figureLabels)
    .filter((id) => !figures.includes(id))
    .map((id) => `This result has no figure "${id}", so its labels were not used.${known}`);
}
