import { counted, listed } from '../../text';
import { readBody } from '../body';
import { typedTable } from '../columns';
import type { Cell } from '../context';
import { layoutBelow, noData, type SplitRow } from '../layout';
import { LIMITS, tooLarge } from '../limits';
import type { Format } from './format';

// Names are compared in lower case, as MaxQuant's versions differ in their capitals.
const PROTEINS = ['leading razor protein', 'leading proteins', 'proteins'];
const FLAGS = ['reverse', 'potential contaminant', 'contaminant'];
/** The other 50 or so columns would take a large file past the limit on a table's size. */
const KEPT = [
  ...PROTEINS,
  ...FLAGS,
  'sequence',
  'modified sequence',
  'length',
  'missed cleavages',
  'gene names',
  'type',
  'raw file',
  'fraction',
  'experiment',
  'charge',
  'retention time',
  'pep',
  'score',
];
const MEASURES = /^(intensity|reporter intensity (corrected )?\d|ratio [hm]\/[lm])/;

const lowerCase = (cells: Cell[]): string[] => cells.map((cell) => String(cell).toLowerCase());

function isHeader({ cells }: SplitRow): boolean {
  const names = lowerCase(cells);
  const needs = [
    ['sequence', 'modified sequence'],
    PROTEINS,
    ['raw file', 'charge'],
    ['intensity', 'intensity l'],
  ];
  return needs.every((choices) => choices.some((name) => names.includes(name)));
}

export const maxQuantEvidence: Format = {
  id: 'maxquant-evidence',
  description: 'MaxQuant peptide evidence',
  recognises: ({ head }) => isHeader(head[0]),
  read({ context, grid, head }) {
    const layout = layoutBelow(head, head[0]);
    const names = lowerCase(layout.names);
    const positions = [...names.keys()];
    const columns = positions
      .filter((at) => KEPT.includes(names[at]) || MEASURES.test(names[at]))
      .map((at) => ({ at, name: layout.names[at], cells: [] as Cell[] }));
    const flags = positions
      .filter((at) => FLAGS.includes(names[at]))
      .map((at) => ({ at, count: 0 }));
    const keepFlagged = (context.understood.keepFlagged = context.choices.keepFlagged);
    const lines: number[] = [];
    let [rows, flagged] = [0, 0];
    readBody(context, grid, layout, {
      add(cells, line) {
        const raised = flags.filter(({ at }) => cells[at] === '+');
        for (const flag of raised) flag.count++;
        rows++;
        if (raised.length > 0) flagged++;
        if (raised.length > 0 && !keepFlagged) return;
        for (const column of columns) column.cells.push(cells[column.at]);
        if (lines.push(line) * columns.length <= LIMITS.tableCells) return;
        const advice = 'Keep only the rows of the experiments that you need.';
        throw tooLarge(context.name, LIMITS.tableCells, 'cells in a table', advice);
      },
    });
    if (lines.length === 0) throw noData(context);
    if (flagged > 0) {
      const counts = flags.map(({ at, count }) => `${count} ${names[at]}`);
      context.warn(
        `${keepFlagged ? 'kept' : 'left out'} ${counted(flagged, 'flagged row')} of ${counted(rows, 'row')} (${listed(counts)}).`,
      );
    }
    if (columns.length < names.length) {
      context.warn(
        `passed over ${counted(names.length - columns.length, 'column')} that quantification does not need.`,
      );
    }
    return { table: typedTable(context, grid, columns, lines) };
  },
};
