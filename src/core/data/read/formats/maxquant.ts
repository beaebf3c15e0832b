import { counted, listed } from '../../text';
import { quote, type Cell, type Context } from '../context';
import { layoutBelow, type SplitRow } from '../layout';
import type { MatrixPlan } from '../matrix-plan';
import { namesSymbols, simplified } from '../names';
import { finishMatrix, readMatrixRows, type MatrixRows } from '../read-matrix';
import { headerWith, type Format } from './format';
import { SIGHTING } from './maxquant-evidence';
import { Flags } from './maxquant-flags';

/** The first that a file has is the default. */
const KINDS = [
  'LFQ intensity',
  'Reporter intensity corrected',
  'Reporter intensity',
  'Intensity',
  'iBAQ',
];
/** A table of sites also splits each intensity by the number of modifications, as in ___2. */
const NOT_SAMPLES = /^(ibaq peptides$|reporter intensity count )| {3}\d$/;

/** R writes the spaces in a name as dots, and other programs as underscores. */
const spaced = (name: string): string => name.toLowerCase().replace(/[._]/g, ' ');

function kindOf(name: string): string | undefined {
  if (NOT_SAMPLES.test(spaced(name))) return undefined;
  return KINDS.find((kind) => spaced(name).startsWith(`${spaced(kind)} `));
}

function chooseKind(context: Context, names: string[]): string {
  const kinds = KINDS.filter((kind) => names.some((name) => kindOf(name) === kind));
  context.offer('intensity', kinds);
  const wanted = context.choices.intensity?.toLowerCase();
  const kind = kinds.find(
    (name) =>
      wanted === undefined ||
      [name, name.split(' ')[0]].some((form) => form.toLowerCase() === wanted),
  );
  if (kind === undefined) {
    const message = `${context.name} has no such intensity. Choose from ${listed(kinds.map(quote))}.`;
    throw context.question('which-intensity', message, 'intensity');
  }
  if (wanted === undefined && kinds.length > 1) {
    context.warn(
      `used the ${quote(kind)} columns; the file also has ${listed(kinds.slice(1).map(quote))}.`,
    );
  }
  return (context.understood.intensity = kind);
}

/** With SILAC or reporter ions, MaxQuant also sums each channel, and each experiment. */
function withoutTotals(context: Context, names: string[], kind: string): number[] {
  const columns = [...names.keys()].filter((at) => kindOf(names[at]) === kind);
  const samples = columns.map((at) => spaced(names[at].slice(kind.length + 1)));
  const channel = kind.startsWith('Reporter') ? /^\d+$/ : /^[lmh]$/;
  const isTotal = (sample: string) =>
    (channel.test(sample) && samples.some((other) => other.startsWith(`${sample} `))) ||
    (samples.includes(`l ${sample}`) && samples.includes(`h ${sample}`));
  const totals = columns.filter((_, at) => isTotal(samples[at]));
  if (totals.length > 0) {
    const named = listed(totals.map((at) => quote(names[at])));
    context.warn(`left out ${counted(totals.length, 'column')} of totals: ${named}.`);
  }
  return columns.filter((at) => !totals.includes(at));
}

function zerosToGaps(context: Context, rows: MatrixRows, keeps: boolean[]): void {
  let zeros = 0;
  [...rows.store.rows()].forEach((values, row) => {
    for (let at = values.indexOf(0); at >= 0; at = values.indexOf(0, at)) {
      values[at] = NaN;
      if (keeps[row]) zeros++;
    }
  });
  if (zeros === 0) return;
  context.warn(
    `treated ${counted(zeros, 'zero')} as missing: MaxQuant writes 0 where it measured nothing.`,
  );
}

/** One of MaxQuant's tables that have a column of intensities for each sample. */
interface Level {
  id: string;
  /** What a row is. */
  noun: string;
  /** The columns that together name a row. */
  key: string[];
  /** Further columns, by which the table is known. */
  marks: string[];
}

function headerOf(head: SplitRow[], { key, marks }: Level): SplitRow | undefined {
  const header = headerWith(head, [...key, ...marks]);
  const names = header?.cells.map(String) ?? [];
  const isEvidence =
    key[0] === 'Sequence' && names.some((name) => SIGHTING.includes(simplified(name)));
  return names.some(kindOf) && !isEvidence ? header : undefined;
}

const formatOf = (level: Level): Format => ({
  id: level.id,
  description: `MaxQuant ${level.noun}s`,
  recognises: ({ head, request }) => request.as !== 'table' && headerOf(head, level) !== undefined,
  read({ context, grid, head }) {
    const whole = layoutBelow(head, headerOf(head, level) ?? head[0]);
    const kind = chooseKind(context, whole.names);
    const flags = new Flags(context, whole.names);
    const key = level.key.map((name) => whole.names.map(simplified).indexOf(simplified(name)));
    const symbols = [...whole.names.keys()].filter((at) => namesSymbols(whole.names[at]));
    const plan: MatrixPlan = {
      idColumn: key[0],
      valueColumns: withoutTotals(context, whole.names, kind),
      labelColumns: [...new Set([...key, ...flags.columns, ...symbols])],
      samplesIn: 'columns',
    };
    const names = whole.names.map((name) =>
      kindOf(name) === kind ? name.slice(kind.length + 1) : name,
    );
    const layout = { ...whole, names };
    const rows = readMatrixRows(context, grid, layout, plan);
    const cellsOf =
      (row: number) =>
      (column: number): Cell =>
        rows.labels[plan.labelColumns.indexOf(column)].cells[row];
    rows.ids = rows.ids.map((_, row) => key.map(cellsOf(row)).join(' '));
    const keeps = rows.ids.map((_, row) => flags.keeps(cellsOf(row)));
    flags.report(level.noun);
    zerosToGaps(context, rows, keeps);
    return finishMatrix(context, grid, layout, plan, rows, { keeps });
  },
});

const LEVELS: Level[] = [
  { id: 'maxquant', noun: 'protein group', key: ['Protein IDs'], marks: [] },
  {
    id: 'maxquant-sites',
    noun: 'modified site',
    key: ['Protein', 'Position'],
    marks: ['Localization prob'],
  },
  {
    id: 'maxquant-peptides',
    noun: 'peptide',
    key: ['Sequence', 'Modifications'],
    marks: ['Proteins'],
  },
  { id: 'maxquant-peptides', noun: 'peptide', key: ['Sequence'], marks: ['Proteins'] },
  { id: 'maxquant-peptides', noun: 'peptide', key: ['Sequence'], marks: ['Leading razor protein'] },
];

export const maxQuantMatrices = LEVELS.map(formatOf);
