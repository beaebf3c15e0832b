import Papa from 'papaparse';
import { InputError } from '../errors';
import type { Chunks } from './bytes';
import { cleanText, isComment, isMetadata, mostCommon } from './cells';
import type { Context, Grid, Row } from './context';
import { linesOf } from './decode';
import { LIMITS, tooLarge } from './limits';

/** In order of preference. Spaces are turned into tabs before a line is split. */
const DELIMITERS = {
  tab: { separator: '\t', format: 'tsv', description: 'Text separated by tabs' },
  semicolon: { separator: ';', format: 'csv', description: 'Text separated by semicolons' },
  comma: { separator: ',', format: 'csv', description: 'Text separated by commas' },
  bar: { separator: '|', format: 'text', description: 'Text separated by vertical bars' },
  spaces: { separator: '\t', format: 'text', description: 'Text separated by spaces' },
};
type Delimiter = keyof typeof DELIMITERS;
const NAMES = Object.keys(DELIMITERS) as Delimiter[];

const SEP_LINE = /^"?sep=(.)"?[\s,;]*$/i;
const CODE_FENCE = /^```\w*\s*$/;
const SAMPLE = { lines: 100, characters: 1e6, searched: 5000 };
const MOST_LINES_IN_A_CELL = 200;

function spacesToTabs(text: string): string {
  return text.trim().replace(/("[^"]*")|[ \t]+/g, (_, quoted?: string) => quoted ?? '\t');
}

/** Quoted cells are matched whole, so that only the spaces around them go. */
function unpad(text: string, separator: string): string {
  if (!text.includes(' "') && !text.endsWith(' ')) return text;
  const padded = new RegExp(`(?<=^|[${separator}]) *("[^"]*(?:""[^"]*)*") *`, 'g');
  return text.replace(padded, '$1');
}

function parseQuoted(text: string, separator: string): Papa.ParseResult<string[]> {
  return Papa.parse<string[]>(unpad(text, separator), { delimiter: separator, newline: '\n' });
}

function splitCells(text: string, separator: string): string[] {
  if (text.includes('"')) {
    const { data, errors } = parseQuoted(text, separator);
    if (errors.length === 0) return data[0];
  }
  return text.split(separator, LIMITS.columns + 2);
}

function hasOddQuotes(text: string): boolean {
  let odd = false;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) odd = !odd;
  return odd;
}

function endsInsideQuotes(text: string, separator: string): boolean {
  if (!hasOddQuotes(text)) return false;
  return parseQuoted(text, separator).errors.some(({ code }) => code === 'MissingQuotes');
}

/** Before the separator is known, a cell that spans lines shows by a quote after any of them. */
function joinOpenCells(lines: string[]): string[] {
  const rows: string[] = [];
  let open = false;
  for (const line of lines) {
    const text: string = open ? `${rows.pop()} ${line}` : line;
    rows.push(text);
    open = hasOddQuotes(text) && /[\t;,| ]/.test(text[text.lastIndexOf('"') - 1] ?? ' ');
  }
  return rows;
}

/** Two stray quotation marks would otherwise join the complete rows between them into one cell. */
function swallowsRows(lines: string[], separator: string): boolean {
  const width = splitCells(lines.join('\n'), separator).length;
  return width > 2 && lines.every((line) => line.split(separator).length === width);
}

/** How many lines split into the same number of cells, allowing for R's shorter header. */
function agreement(lines: string[], delimiter: Delimiter): number {
  const { separator } = DELIMITERS[delimiter];
  const rows = lines.map((line) =>
    splitCells(delimiter === 'spaces' ? spacesToTabs(line) : line, separator),
  );
  // Quotation marks that are left in the first cell show that it was cut in the wrong place.
  const widths = rows
    .filter((cells) => !/^".*"/.test(cells[0]))
    .filter((cells) => delimiter !== 'spaces' || !/[,;|]$/.test(cells[0]))
    .map((cells) => cells.length)
    .filter((width) => width > 1);
  // Tabs hardly ever occur inside text, so they need not agree.
  if (delimiter === 'tab') return widths.length > lines.length / 2 ? Infinity : widths.length;
  const usual = mostCommon(widths) ?? 0;
  const agreeing = widths.filter((width) => width === usual || width === usual - 1).length;
  return delimiter === 'spaces' && agreeing <= lines.length / 2 ? 0 : agreeing;
}

function detectDelimiter(lines: Iterable<string>): Delimiter {
  const sample: string[] = [];
  let characters = 0;
  let searched = 0;
  for (const line of lines) {
    const declared = searched === 0 ? SEP_LINE.exec(line)?.[1] : undefined;
    const named = NAMES.find((name) => DELIMITERS[name].separator === declared);
    if (named) return named;
    if (line.trim() !== '' && !isComment(line)) {
      sample.push(line);
      characters += line.length;
    }
    const enough = sample.length >= SAMPLE.lines || (characters > SAMPLE.characters && sample[2]);
    if (searched > 0 && isMetadata(line)) continue;
    if (enough || ++searched > SAMPLE.searched) break;
  }
  const rows = joinOpenCells(sample);
  const scores = NAMES.map((name) => agreement(rows, name));
  return NAMES[scores.indexOf(Math.max(...scores))];
}

function* rowsOf(context: Context, lines: Iterable<string>, delimiter: Delimiter): Iterable<Row> {
  const { separator } = DELIMITERS[delimiter];
  let line = 0;
  let open: string[] = [];
  for (const raw of lines) {
    if (++line > LIMITS.rows) {
      throw tooLarge(context.name, LIMITS.rows, 'rows', 'Keep fewer rows in the file.');
    }
    if ((line === 1 && SEP_LINE.test(raw)) || CODE_FENCE.test(raw)) continue;
    open.push(raw);
    const joined = open.join('\n');
    const text = delimiter === 'spaces' ? spacesToTabs(joined) : joined;
    if (!isComment(text) && endsInsideQuotes(text, separator)) {
      if (open.length > MOST_LINES_IN_A_CELL || text.length > SAMPLE.characters) break;
      continue;
    }
    if (open.length > 1 && swallowsRows(open, separator)) break;
    yield {
      line: line - open.length + 1,
      text,
      cells: () => splitCells(text, separator).map(cleanText),
    };
    open = [];
  }
  if (open.length === 0) return;
  throw new InputError(
    'unclosed-quote',
    `${context.place(line - open.length + 1)}: a quotation mark opens a cell and is not ` +
      'closed in that row. Remove or close it, and check that the file is complete.',
  );
}

/** A spreadsheet that opened a CSV file as one column saves each whole line in quotation marks. */
function unwrapped(lines: () => Iterable<string>): () => Iterable<string> {
  const isWrapped = (line = '') => /^"[^"]*"$/.test(line.replaceAll('""', ''));
  const [header, row] = lines();
  if (![header, row].every((line) => isWrapped(line) && /[,;\t]/.test(line))) return lines;
  return function* () {
    for (const line of lines()) {
      yield isWrapped(line) ? line.slice(1, -1).replaceAll('""', '"') : line;
    }
  };
}

export function textGrid(context: Context, chunks: Chunks): Grid {
  const lines = unwrapped(linesOf(context, chunks));
  const delimiter = context.choices.delimiter ?? detectDelimiter(lines());
  context.understood.delimiter = delimiter;
  return { ...DELIMITERS[delimiter], rows: () => rowsOf(context, lines(), delimiter) };
}
