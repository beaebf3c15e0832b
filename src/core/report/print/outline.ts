import { answerLines, CONCLUSION_TITLES } from '../../analysis/answer-wording';
import type { VerdictLevel } from '../../analysis/answers';
import type { Block, Figure, Paragraph, ResultTable, TableColumn } from '../../analysis/sections';
import { formatCount } from '../../data/text';
import type { ReportDocument, Verdict } from '../document';
import { formatCell, isNumeric } from '../view/cells';
import { relabel } from '../view/wording';

export interface PrintedColumn {
  title: string;
  /** Set flush right. */
  numeric: boolean;
  /** Text that would otherwise touch the numbers to its left. */
  indented: boolean;
}

/** A table as it is printed: formatted, and cut to a readable size. */
export interface PrintedTable {
  type: 'table';
  label: string;
  title: string;
  columns: PrintedColumn[];
  rows: string[][];
  footnotes: string[];
}

export interface PrintedFigure {
  type: 'figure';
  label: string;
  figure: Figure;
}

/** What HTML, PDF and Word each know how to write. */
export type Item =
  | { type: 'title'; text: string; subtitle: string }
  | { type: 'heading'; level: 1 | 2; text: string }
  | { type: 'verdict'; level: VerdictLevel; text: string }
  | { type: 'list'; items: string[]; numbered?: boolean }
  | { type: 'code'; text: string }
  | Paragraph
  | PrintedTable
  | PrintedFigure;

export interface TableLimits {
  /** A table longer than `rows` is cut to its first `keptRows`. */
  rows: number;
  keptRows: number;
  columns: number;
}

/** For checks that were saved without a conclusion. */
const VERDICTS: Record<VerdictLevel, string> = {
  supported: 'Verdict: supported by the checks',
  weak: 'Verdict: only weakly supported by the checks',
  none: 'Verdict: no reliable structure found',
  unchecked: 'Verdict: not checked',
};

export const VERDICT_COLOURS: Record<VerdictLevel, string> = {
  supported: '#00694d',
  weak: '#8a5a00',
  none: '#a63d00',
  unchecked: '#4d5560',
};

export const TONE_COLOURS = {
  note: { rule: '#0b6aa8', fill: '#eef5fa' },
  warning: { rule: '#c98500', fill: '#fdf6e6' },
};

/** Every block of the report, with figures in the analyst's wording. */
export function blocksOf(report: ReportDocument): Block[] {
  return report.sections.flatMap((section) => section.blocks.map((block) => worded(block, report)));
}

function worded(block: Block, { figureLabels }: ReportDocument): Block {
  if (block.type !== 'figure' || !Object.hasOwn(figureLabels, block.id)) return block;
  return relabel(block, figureLabels[block.id]);
}

const heading = (text: string, level: 1 | 2 = 1): Item => ({ type: 'heading', level, text });
const prose = (text: string): Item => ({ type: 'paragraph', text: withMinusSigns(text) });
const headed = (title: string, items: Item[], level: 1 | 2 = 1): Item[] =>
  items.length > 0 ? [heading(title, level), ...items] : [];
const list = (items: string[], numbered = false): Item[] =>
  items.length > 0 ? [{ type: 'list', items: items.map(withMinusSigns), numbered }] : [];

function verdictItems({ level, assessment, reasons, advice }: Verdict): Item[] {
  const text = assessment
    ? `Verdict: ${CONCLUSION_TITLES[assessment.conclusion].toLowerCase()}`
    : VERDICTS[level];
  const answers = answerLines(assessment?.answers);
  return [
    { type: 'verdict', level, text },
    ...list(answers.length > 0 ? answers : reasons),
    ...headed('What you may write', assessment?.claim ? [prose(assessment.claim)] : [], 2),
    ...headed('What to try next', advice.length === 1 ? advice.map(prose) : list(advice), 2),
    ...headed('The evidence in full', list(answers.length > 0 ? reasons : []), 2),
  ];
}

/** The report in reading order: finding and verdict, figures, tables, Methods, recipe. */
export function outline(report: ReportDocument, limits: TableLimits): Item[] {
  const { verdict } = report;
  const { results, tables } = resultsAndTables(report, limits);
  return [
    { type: 'title', text: report.title, subtitle: report.subtitle },
    ...headed('Finding', report.finding ? [prose(report.finding)] : []),
    ...(verdict ? verdictItems(verdict) : []),
    ...headed('Warnings', list(report.warnings), 2),
    ...headed(
      'Analyst’s notes',
      report.notes
        .split(/\n+/)
        .filter((line) => line.trim())
        .map((text): Item => ({ type: 'paragraph', text })),
      2,
    ),
    ...headed('Results', results),
    ...headed('Tables', tables),
    ...headed('Methods', report.methods.map(prose)),
    ...headed('References', list(report.references, true), 2),
    ...headed('Recipe', report.recipe ? [{ type: 'code', text: report.recipe.trimEnd() }] : []),
  ];
}

/** Tables follow the figures, as in a manuscript; a section that has more to say points to its own. */
function resultsAndTables(
  report: ReportDocument,
  limits: TableLimits,
): { results: Item[]; tables: Item[] } {
  const tables: PrintedTable[] = [];
  let figures = 0;
  const results = report.sections.flatMap((section) => {
    const items: Item[] = [];
    const pointers: string[] = [];
    for (const block of section.blocks.map((own) => worded(own, report))) {
      if (block.type === 'table') {
        const label = `Table ${tables.length + 1}`;
        tables.push(printedTable(block, label, limits));
        pointers.push(`${label}, “${block.title}”`);
      } else if (block.type === 'figure') {
        items.push({ type: 'figure', label: `Figure ${++figures}`, figure: block });
      } else items.push({ ...block, text: withMinusSigns(block.text) });
    }
    if (items.length > 0 && pointers.length > 0) items.push(prose(`See ${pointers.join('; ')}.`));
    return headed(section.title, items, 2);
  });
  return { results, tables };
}

function printedTable(table: ResultTable, label: string, limits: TableLimits): PrintedTable {
  const columns = table.columns.slice(0, limits.columns);
  const rows = table.rows.length > limits.rows ? table.rows.slice(0, limits.keptRows) : table.rows;
  const cut = (kept: unknown[], all: unknown[], what: string): string[] =>
    kept.length < all.length
      ? [`${formatCount(kept.length)} of ${formatCount(all.length)} ${what}`]
      : [];
  const cuts = [...cut(rows, table.rows, 'rows'), ...cut(columns, table.columns, 'columns')];
  const footnotes = [...(table.footnotes ?? [])];
  if (cuts.length > 0)
    footnotes.unshift(
      `The first ${cuts.join(' and ')} are shown. The whole table is in the Excel and CSV exports.`,
    );
  if (rows.length === 0) footnotes.unshift('This table has no rows.');
  return {
    type: 'table',
    label,
    title: table.title,
    columns: printedColumns(columns),
    rows: rows.map((row) =>
      columns.map((column, at) => {
        const text = formatCell(row[at], column);
        return typeof row[at] === 'number' ? text.replace(/^-/, '−') : withMinusSigns(text);
      }),
    ),
    footnotes,
  };
}

/** A first column of whole numbers names the rows, so it is set like text. */
function printedColumns(columns: TableColumn[]): PrintedColumn[] {
  const numeric = columns.map(
    (column, at) => isNumeric(column) && (at > 0 || column.format !== 'integer'),
  );
  return columns.map(({ title }, at) => ({
    title,
    numeric: numeric[at],
    indented: at > 0 && numeric[at - 1] && !numeric[at],
  }));
}

/** Only before a decimal number that stands among words, so that names keep their hyphens. */
function withMinusSigns(text: string): string {
  return text.replace(
    /(?<=[ (])-(?=\d+\.\d)|^-(?=[\d.]+ (to |\())|(?<=\()-(?=\d+ to )|(?<= to )-(?=\d)/g,
    '−',
  );
}

/** "Figure 1. Its title." */
export function captionLead(label: string, title: string): string {
  return `${label}. ${title}${/[.?!]$/.test(title) ? '' : '.'}`;
}

export function captionText(figure: Figure, note: string | undefined): string {
  return withMinusSigns([figure.caption, note].filter(Boolean).join(' '));
}
