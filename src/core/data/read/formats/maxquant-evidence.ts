import { counted } from '../../text';
import { readBody } from '../body';
import { typedTable } from '../columns';
import type { Cell } from '../context';
import { layoutBelow, noData } from '../layout';
import { LIMITS, tooLarge } from '../limits';
import { simplified } from '../names';
import { headerWith, type Format, type OpenFile } from './format';
import { Flags, PROTEIN_COLUMNS } from './maxquant-flags';

const SEQUENCES = ['sequence', 'modifiedsequence'];
/** A row of evidence is one sighting, so it has a run and a charge; a row of peptides.txt has neither. */
export const SIGHTING = ['rawfile', 'charge'];
/** The other 50 or so columns would take a large file past the limit on a table's size. */
const KEPT = [
  ...PROTEIN_COLUMNS,
  ...SEQUENCES,
  ...SIGHTING,
  'length',
  'missedcleavages',
  'genenames',
  'type',
  'fraction',
  'experiment',
  'retentiontime',
  'pep',
  'score',
];
const MEASURES = /^(intensity|reporterintensity(corrected)?\d|ratio[hm][lm])/;

const PEPTIDE_NEEDS = [SEQUENCES, PROTEIN_COLUMNS, ['intensity', 'intensityl']];
const EVIDENCE_NEEDS = [...PEPTIDE_NEEDS, SIGHTING];

function readUnflagged({ context, grid, head }: OpenFile, isKept: (name: string) => boolean) {
  const layout = layoutBelow(head, headerWith(head, PEPTIDE_NEEDS) ?? head[0]);
  const { names } = layout;
  const flags = new Flags(context, names);
  const columns = [...names.keys()]
    .filter(
      (at) => names[at] !== '' && (flags.columns.includes(at) || isKept(simplified(names[at]))),
    )
    .map((at) => ({ at, name: names[at], cells: [] as Cell[] }));
  const lines: number[] = [];
  readBody(context, grid, layout, {
    add(cells, line) {
      if (!flags.keeps((at) => cells[at])) return;
      for (const column of columns) column.cells.push(cells[column.at]);
      if (lines.push(line) * columns.length <= LIMITS.tableCells) return;
      const advice = 'Keep only the rows of the experiments that you need.';
      throw tooLarge(context.name, LIMITS.tableCells, 'cells in a table', advice);
    },
  });
  if (lines.length === 0) throw noData(context);
  flags.report('row');
  const others = names.filter(Boolean).length - columns.length;
  if (others > 0)
    context.warn(`passed over ${counted(others, 'column')} that quantification does not need.`);
  return { table: typedTable(context, grid, columns, lines) };
}

export const maxQuantEvidence: Format = {
  id: 'maxquant-evidence',
  description: 'MaxQuant peptide evidence',
  recognises: ({ head }) => headerWith(head, EVIDENCE_NEEDS) !== undefined,
  read: (file) => readUnflagged(file, (name) => KEPT.includes(name) || MEASURES.test(name)),
};

/** As protein-expression takes it, with the light and heavy intensities side by side. */
export const maxQuantPeptideTable: Format = {
  id: 'maxquant-peptides',
  description: 'MaxQuant peptides',
  recognises: ({ head, request }) =>
    request.as !== 'matrix' && headerWith(head, PEPTIDE_NEEDS) !== undefined,
  read: (file) => readUnflagged(file, () => true),
};
