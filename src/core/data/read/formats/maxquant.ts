import { counted, listed } from '../../text';
import { quote, type Context } from '../context';
import { layoutBelow } from '../layout';
import type { MatrixPlan } from '../matrix-plan';
import { finishMatrix, readMatrixRows, type MatrixRows } from '../read-matrix';
import { headerWith, type Format } from './format';

/** The first that a file has is the default. */
const KINDS = [
  'LFQ intensity',
  'Reporter intensity corrected',
  'Reporter intensity',
  'Intensity',
  'iBAQ',
];
const NOT_SAMPLES = /^(iBAQ peptides$|Reporter intensity count )/;
const FLAGS = ['Reverse', 'Potential contaminant', 'Contaminant', 'Only identified by site'];
const ID = 'Protein IDs';

function kindOf(name: string): string | undefined {
  return NOT_SAMPLES.test(name) ? undefined : KINDS.find((kind) => name.startsWith(`${kind} `));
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
  const samples = columns.map((at) => names[at].slice(kind.length + 1));
  const channel = kind.startsWith('Reporter') ? /^\d+$/ : /^[LMH]$/;
  const isTotal = (sample: string) =>
    (channel.test(sample) && samples.some((other) => other.startsWith(`${sample} `))) ||
    (samples.includes(`L ${sample}`) && samples.includes(`H ${sample}`));
  const totals = columns.filter((_, at) => isTotal(samples[at]));
  if (totals.length > 0) {
    const named = listed(totals.map((at) => quote(names[at])));
    context.warn(`left out ${counted(totals.length, 'column')} of totals: ${named}.`);
  }
  return columns.filter((at) => !totals.includes(at));
}

function unflagged(context: Context, rows: MatrixRows): boolean[] {
  const { keepFlagged } = context.choices;
  context.understood.keepFlagged = keepFlagged;
  const flags = rows.labels.filter(
    ({ name, cells }) => FLAGS.includes(name) && cells.includes('+'),
  );
  const clean = rows.ids.map((_, row) => flags.every(({ cells }) => cells[row] !== '+'));
  if (flags.length > 0) {
    const counts = flags.map(
      ({ name, cells }) => `${cells.filter((cell) => cell === '+').length} ${name.toLowerCase()}`,
    );
    const flagged = counted(clean.filter((keeps) => !keeps).length, 'flagged protein group');
    context.warn(
      `${keepFlagged ? 'kept' : 'left out'} ${flagged} of ${counted(clean.length, 'row')} (${listed(counts)}).`,
    );
  }
  return clean.map((keeps) => keeps || keepFlagged);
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

export const maxQuant: Format = {
  id: 'maxquant',
  description: 'MaxQuant protein groups',
  recognises: ({ head, request }) =>
    request.as !== 'table' &&
    headerWith(head, [ID])?.cells.some((name) => kindOf(String(name))) === true,
  read({ context, grid, head }) {
    const whole = layoutBelow(head, headerWith(head, [ID]) ?? head[0]);
    const kind = chooseKind(context, whole.names);
    const columns = [...whole.names.keys()];
    const plan: MatrixPlan = {
      idColumn: whole.names.indexOf(ID),
      valueColumns: withoutTotals(context, whole.names, kind),
      labelColumns: columns.filter((at) => [...FLAGS, 'Gene names'].includes(whole.names[at])),
      samplesIn: 'columns',
    };
    const names = whole.names.map((name) =>
      kindOf(name) === kind ? name.slice(kind.length + 1) : name,
    );
    const layout = { ...whole, names };
    const rows = readMatrixRows(context, grid, layout, plan);
    const keeps = unflagged(context, rows);
    zerosToGaps(context, rows, keeps);
    return finishMatrix(context, grid, layout, plan, rows, { keeps });
  },
};
