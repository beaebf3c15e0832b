import type { OptionValues } from '../data/options';
import type { Chart } from './figures';

/** Sentences never name a sample or subject: ids go in `id` columns, where exports can mask them. */
export interface Paragraph {
  type: 'paragraph';
  text: string;
  tone?: 'note' | 'warning';
}

export interface TableColumn {
  title: string;
  /** `id` marks sample or subject ids. `percent` takes a share from 0 to 1. The default is `text`. */
  format?: 'text' | 'id' | 'integer' | 'number' | 'percent' | 'p';
  /** For `number` and `percent`; without it, numbers get three significant digits. */
  decimals?: number;
}

export type Cell = string | number | null;

export interface ResultTable {
  type: 'table';
  /** Unique in its result, in kebab case; it names exported files. */
  id: string;
  title: string;
  columns: TableColumn[];
  rows: Cell[][];
  footnotes?: string[];
}

export interface Figure {
  type: 'figure';
  /** Unique in its result, in kebab case; it names exported files. */
  id: string;
  title: string;
  /** What a journal would print under it. */
  caption: string;
  chart: Chart;
}

export type Block = Paragraph | ResultTable | Figure;

/** The one description of a result that the screen, the reports and the exports all read. */
export interface Section {
  id: string;
  /** Short: it labels a tab. */
  title: string;
  blocks: Block[];
}

/** A section that was asked for after the fit, with what it adds to the rest of the report. */
export interface Addition extends Section {
  methods?: string;
  references?: string[];
  /** Of enrichment: the feature ids and gene symbols of a platform table that came with it. */
  symbols?: [string, string][];
  /** Of an outcome analysis: what was asked, for the recipe, and the rows of outcomes.csv. */
  comparison?: { options: OptionValues; rows: Cell[][] };
}

export function paragraph(text: string, tone?: Paragraph['tone']): Paragraph {
  return { type: 'paragraph', text, ...(tone && { tone }) };
}

export function warningsIn({ blocks }: Section): string[] {
  return blocks.flatMap((block) =>
    block.type === 'paragraph' && block.tone === 'warning' ? [block.text] : [],
  );
}
