import { InputError } from '../../errors';
import { counted } from '../../text';
import { typedTable } from '../columns';
import type { Context } from '../context';
import type { SplitRow } from '../layout';
import type { CellsOfColumn } from '../numbers';
import type { Format } from './format';

const wordsOf = ({ cells }: SplitRow) => cells.join(' ').trim().split(/\s+/);
const withoutHash = (row: SplitRow) => wordsOf(row).join(' ').replace(/^#\s*/, '');

function classes(context: Context, [size, named, ...rest]: SplitRow[]): CellsOfColumn {
  const [samples, classCount] = wordsOf(size).map(Number);
  const names = withoutHash(named).split(' ');
  const labels = rest.flatMap(wordsOf);
  const used = [...new Set(labels)];
  if (labels.length !== samples || names.length !== classCount || used.length > classCount) {
    throw new InputError(
      'wrong-size-line',
      `${context.name}: the size line (row ${size.line}) declares ${counted(samples, 'sample')} in ` +
        `${counted(classCount, 'class', 'classes')}, but there are ${counted(labels.length, 'label')} of ` +
        `${counted(used.length, 'kind')} and ${counted(names.length, 'class name')}. Correct the file.`,
    );
  }
  const areNumbers = used.every((label) => /^\d+$/.test(label) && Number(label) < classCount);
  if (used.every((label) => names.includes(label))) return { name: 'class', cells: labels };
  // Programs disagree on whether 0 or the first label used means the first name.
  if (!areNumbers || used.some((label, at) => Number(label) !== at)) {
    const meanings = used.map(
      (label, at) => `${label} as ${names[areNumbers ? Number(label) : at]}`,
    );
    context.warn(`read the labels ${meanings.join(', ')}. Check that this is what was meant.`);
  }
  const cells = labels.map((label) => names[areNumbers ? Number(label) : used.indexOf(label)]);
  return { name: 'class', cells };
}

/** After #numeric, each measurement has a line with its name and a line with its values. */
function profiles(context: Context, rows: SplitRow[]): CellsOfColumn[] {
  const columns = rows.flatMap((row, at) =>
    at % 2 === 1 ? [{ name: withoutHash(rows[at - 1]), cells: wordsOf(row) }] : [],
  );
  if (columns.every(({ cells }) => cells.length === columns[0].cells.length)) return columns;
  throw new InputError('uneven-rows', `${context.name}: its lines of values differ in length.`);
}

export const cls: Format = {
  id: 'cls',
  description: 'CLS class labels',
  recognises: ({ head }) =>
    head.length > 2 &&
    String(head[1].cells[0]).startsWith('#') &&
    /^(\d+ \d+ 1|#numeric)$/.test(wordsOf(head[0]).join(' ')),
  read({ context, grid, head }) {
    const numeric = head[0].cells[0] === '#numeric';
    const columns = numeric ? profiles(context, head.slice(1)) : [classes(context, head)];
    const positions = columns[0].cells.map((_, at) => at + 1);
    const lines = positions.map(() => head[2].line);
    return {
      table: typedTable(context, grid, [{ name: 'position', cells: positions }, ...columns], lines),
    };
  },
};
