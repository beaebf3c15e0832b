import { InputError } from '../../errors';
import { counted } from '../../text';
import { isMissing } from '../cells';
import { quote, type Context } from '../context';
import { layoutBelow, type SplitRow } from '../layout';
import type { MatrixPlan } from '../matrix-plan';
import { finishMatrix, readMatrixRows } from '../read-matrix';
import type { Format, OpenFile } from './format';

/** The Connectivity Map's code for a missing annotation. */
const NO_ANNOTATION = '-666';

function sizeLine(context: Context, { line, cells }: SplitRow): string {
  return `${context.name}: the size line (row ${line}, ${quote(cells.join(' ').trim())})`;
}

function wrongSize(context: Context, row: SplitRow, problem: string): InputError {
  const message = `${sizeLine(context, row)} ${problem}. Correct that line, or check that the file is complete.`;
  return new InputError('wrong-size-line', message);
}

/** Rows that describe the samples have only fillers under the columns that describe features. */
function annotationRows(
  { grid }: OpenFile,
  header: SplitRow,
  labels: number,
  declared: number,
): SplitRow[] {
  const rows: SplitRow[] = [];
  for (const row of grid.rows()) {
    if (row.line <= header.line) continue;
    if (rows.length === declared) break;
    const cells = row.cells().map((cell) => (String(cell) === NO_ANNOTATION ? '' : cell));
    if (!cells.slice(1, 1 + labels).every(isMissing)) break;
    rows.push({ line: row.line, cells });
  }
  return rows;
}

export const gct: Format = {
  id: 'gct',
  description: 'GCT expression file',
  recognises: ({ head }) => /^#1\.[23]$/.test(String(head[0].cells[0])) && head.length > 2,
  read(file) {
    const { context, grid, head } = file;
    const [, size, header] = head;
    const sizes = size.cells.join(' ').trim().split(/\s+/).map(Number);
    if (sizes.length < 2 || !sizes.every((count) => Number.isInteger(count) && count >= 0)) {
      throw wrongSize(context, size, 'should give the numbers of rows and columns');
    }
    const isOld = head[0].cells[0] === '#1.2';
    const [features, samples, labels = isOld ? 1 : 0, described = 0] = sizes;
    const whole = layoutBelow(head, header);
    const found = whole.names.length - 1 - labels;
    if (found !== samples || found < 1) {
      throw wrongSize(
        context,
        size,
        `declares ${counted(samples, 'sample')}, but there are ${Math.max(0, found)}`,
      );
    }
    const annotations = annotationRows(file, header, labels, described);
    const after = annotations.at(-1)?.line ?? header.line;
    const sample = whole.sample.filter(({ line }) => line > after);
    const layout = { ...whole, after, sample, withoutComments: true };
    const columns = [...layout.names.keys()];
    const plan: MatrixPlan = {
      idColumn: 0,
      labelColumns: columns.slice(1, 1 + labels),
      valueColumns: columns.slice(1 + labels),
      samplesIn: context.choices.samplesIn ?? 'columns',
    };
    const rows = readMatrixRows(context, grid, layout, plan);
    if (rows.ids.length !== features) {
      throw wrongSize(
        context,
        size,
        `declares ${counted(features, 'row')} of values, but there are ${rows.ids.length}`,
      );
    }
    if (annotations.length !== described) {
      context.warnings.push(
        `${sizeLine(context, size)} declares ${counted(described, 'column annotation')}, but the ` +
          `file has ${annotations.length}. The other sizes agree, so it was read as it stands.`,
      );
    }
    return finishMatrix(context, grid, layout, plan, rows, { annotations });
  },
};
