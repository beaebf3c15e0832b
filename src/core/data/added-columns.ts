import type { Dataset } from './dataset';
import { InputError } from './errors';
import { findColumn, tableOf, textColumn, type Table } from './table';
import { counted } from './text';

export interface AddedColumn {
  name: string;
  ids: string[];
  values: string[];
}

function withColumn(table: Table, ids: (string | null)[], added: AddedColumn, warnings: string[]) {
  if (table.columns.some((column) => column.name === added.name)) {
    throw new InputError(
      'column-exists',
      `${table.name} already has a column "${added.name}". Save the groups under another name.`,
    );
  }
  const valueById = new Map(added.ids.map((id, at) => [id, added.values[at]]));
  const cells = ids.map((id) => valueById.get(id ?? '') ?? null);
  const lacking = cells.filter((cell) => cell === null).length;
  if (lacking > 0) {
    warnings.push(`The saved column "${added.name}" has no value for ${counted(lacking, 'row')}.`);
  }
  const column = { ...textColumn(added.name, cells), isSavedGroups: true };
  return { ...table, columns: [...table.columns, column] };
}

/** The column of a table that holds most of the given ids. */
function idColumnOf(table: Table, ids: string[]): string {
  const known = new Set<string | null>(ids);
  const hits = table.columns.map((column) => column.cells.filter((cell) => known.has(cell)).length);
  return table.columns[hits.indexOf(Math.max(...hits))].name;
}

/** Joins the groups of earlier analyses to the data, by id. */
export function addColumns(
  original: Dataset,
  columns: readonly AddedColumn[],
): { data: Dataset; warnings: string[] } {
  const warnings: string[] = [];
  let data = original;
  for (const added of columns) {
    if (data.shape === 'matrix') {
      const { sampleIds } = data.matrix;
      const clinical = data.clinical ?? tableOf('Saved groups', [textColumn('sample', sampleIds)]);
      data = { ...data, clinical: withColumn(clinical, sampleIds, added, warnings) };
    } else {
      const idColumn = idColumnOf(data.table, added.ids);
      warnings.push(`The saved column "${added.name}" was matched by the ids in "${idColumn}".`);
      const { cells } = findColumn(data.table, idColumn);
      data = { ...data, table: withColumn(data.table, cells, added, warnings) };
    }
  }
  return { data, warnings };
}
