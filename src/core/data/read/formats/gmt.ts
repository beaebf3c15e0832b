import { InputError } from '../../errors';
import { numberColumn, tableOf, textColumn } from '../../table';
import { countFilled, isComment } from '../cells';
import type { Context, Grid } from '../context';
import { shareOf } from '../names';
import { looksNumeric } from '../numbers';
import type { Format } from './format';

export interface GeneSet {
  name: string;
  description: string;
  genes: string[];
}

export function geneSetsOf(context: Context, grid: Grid): GeneSet[] {
  const sets: GeneSet[] = [];
  for (const row of grid.rows()) {
    const [name = '', description = '', ...members] = row.cells().map(String);
    // Some libraries follow each gene with a weight, as in "TP53,1.0".
    const genes = members.filter(Boolean).map((gene) => gene.replace(/,[\d.]+$/, ''));
    if (name === '' || isComment(name) || genes.length === 0) continue;
    sets.push({ name, description, genes: [...new Set(genes)] });
  }
  const measured = ({ genes }: GeneSet) => genes.some((gene) => /^-?\d+\.\d+$/.test(gene));
  if (sets.length > 0 && shareOf(sets, measured) < 0.5) return sets;
  throw new InputError(
    'no-gene-sets',
    `${context.name} holds no gene sets. In a GMT file each line has a name, a description and ` +
      'then the genes, separated by tabs.',
  );
}

export const gmt: Format = {
  id: 'gmt',
  description: 'GMT gene sets',
  /** Rows of many lengths, some longer than the first, with no gaps among the genes. */
  recognises({ context, grid, head, request }) {
    if (request.as !== 'auto' || grid.separator !== '\t') return false;
    const isSet = ({ cells }: (typeof head)[number]) =>
      countFilled(cells) > 1 &&
      !looksNumeric(cells[1]) &&
      !cells.slice(2, countFilled(cells)).includes('');
    if (!head.every(isSet)) return false;
    const widths = head.map(({ cells }) => cells.length);
    const ragged = new Set(widths).size > 2 && Math.max(...widths) > widths[0] + 1;
    return ragged || /\.gmt(\.gz)?$/i.test(context.name);
  },
  read({ context, grid }) {
    const sets = geneSetsOf(context, grid);
    const table = tableOf(context.name, [
      textColumn(
        'set',
        sets.map(({ name }) => name),
      ),
      textColumn(
        'description',
        sets.map(({ description }) => description || null),
      ),
      numberColumn(
        'size',
        sets.map(({ genes }) => genes.length),
      ),
      textColumn(
        'genes',
        sets.map(({ genes }) => genes.join(' ')),
      ),
    ]);
    return { table };
  },
};
