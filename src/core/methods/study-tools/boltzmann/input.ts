import type { MethodInput } from '@core/analysis/method';
import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { findColumn, type Column, type Table } from '@core/data/table';
import { counted, listed } from '@core/data/text';
import { holdsYesNoWords, withYesNoAsNumbers } from '@core/data/visits/measure-types';
import {
  columnOf,
  matrixOf,
  rowOf,
  selectColumns,
  selectRows,
  transpose,
  type Matrix,
} from '@core/numeric/matrix';
import { indices, present, sum } from '@core/numeric/vector';
import type { Options } from './options';

export interface Items extends MethodInput {
  ids: string[];
  names: string[];
  /** Patients × items, each 0 or 1. */
  values: Matrix;
}

const FEWEST_PATIENTS = 20;
const MOST_ITEMS = { full: 80, restricted: 200 };
const FEWEST_PER_ITEM = 5;
const AMPLE_PER_ITEM = 10;

const isBinary = (value: number): boolean => value === 0 || value === 1;
const quoted = (names: string[]): string => listed(names.map((name) => `"${name}"`));

/** Mostly 0 and 1 is enough, so that a typing error is reported and its column not passed over. */
function looksBinary(column: Column): boolean {
  const filled = column.cells.filter((cell) => cell !== null).length;
  return (
    filled > 0 &&
    (holdsYesNoWords(column) || column.numbers.filter(isBinary).length > 0.95 * filled)
  );
}

const binaryColumns = ({ columns }: Table, subject: string | null): string[] =>
  columns
    .filter((column) => column.name !== subject && looksBinary(column))
    .map(({ name }) => name);

export function suggestItems(data: Dataset): Partial<Options> {
  return data.shape === 'table' ? { value: binaryColumns(data.table, null) } : {};
}

const isDistinct = ({ cells }: Column): boolean =>
  !cells.includes(null) && new Set(cells).size === cells.length;

function subjectColumn(table: Table, subject: string | null): Column | undefined {
  if (subject === null) return table.columns.find((one) => one.type === 'text' && isDistinct(one));
  const column = findColumn(table, subject);
  if (isDistinct(column)) return column;
  const message = `${table.name}, column "${column.name}" has gaps or repeats. Give one row per patient, each with its own name.`;
  throw new InputError('repeated-subjects', message, { option: 'subject' });
}

function itemsOfTable(table: Table, { value, subject }: Options): Items {
  const names = value.length > 0 ? value : binaryColumns(table, subject);
  const recoded = withYesNoAsNumbers({ shape: 'table', table, clinical: null }, names);
  const columns = names.map((name) =>
    findColumn(recoded.shape === 'table' ? recoded.table : table, name),
  );
  const values = matrixOf(table.lines.length, names.length, (row, item) => {
    const { cells, numbers, name } = columns[item];
    if (cells[row] === null || isBinary(numbers[row])) return numbers[row];
    const message = `${table.name}, row ${table.lines[row]}, column "${name}": "${cells[row]}" is neither 0 nor 1. Correct it, or leave the column out.`;
    throw new InputError('not-binary', message, { option: 'value' });
  });
  const named = subjectColumn(table, subject);
  const ids = table.lines.map((line, row) => named?.cells[row] ?? `row ${line}`);
  const others = table.columns
    .map(({ name }) => name)
    .filter((name) => name !== named?.name && !names.includes(name));
  const warnings =
    value.length === 0 && others.length > 0
      ? [`Not taken as items, since they do not hold 0 and 1: ${quoted(others)}.`]
      : [];
  return { ids, names, values, warnings };
}

function itemsOfMatrix({ name, featureIds, sampleIds, values }: FeatureMatrix): Items {
  const at = values.values.findIndex((value) => !isBinary(value) && !Number.isNaN(value));
  if (at < 0) return { ids: sampleIds, names: featureIds, values: transpose(values), warnings: [] };
  const place = `"${featureIds[Math.floor(at / values.columns)]}" in sample "${sampleIds[at % values.columns]}"`;
  throw new InputError(
    'not-binary',
    `${name}: ${place} is ${values.values[at]}. Recode every value as 0 or 1.`,
  );
}

function withCommonItems(items: Items, fewest: number): Items {
  const usable = items.names.map((_, item) => {
    const seen = present(columnOf(items.values, item));
    return Math.min(sum(seen), seen.length - sum(seen)) >= fewest;
  });
  const dropped = items.names.filter((_, item) => !usable[item]);
  if (dropped.length === 0) return items;
  const kept = indices(usable.length).filter((item) => usable[item]);
  const warning = `Left out ${counted(dropped.length, 'item')} that fewer than ${fewest} patients have, or lack: ${quoted(dropped)}.`;
  return {
    ...items,
    names: kept.map((item) => items.names[item]),
    values: selectColumns(items.values, kept),
    warnings: [...items.warnings, warning],
  };
}

function withCompletePatients(items: Items): Items {
  const kept = indices(items.ids.length).filter((row) => !rowOf(items.values, row).includes(NaN));
  if (kept.length === items.ids.length) return items;
  const warning = `Left out ${counted(items.ids.length - kept.length, 'patient')} with a missing item. If few items have the gaps, leave those out instead.`;
  return {
    ...items,
    ids: kept.map((row) => items.ids[row]),
    values: selectRows(items.values, kept),
    warnings: [...items.warnings, warning],
  };
}

export function readItems(data: Dataset, options: Options): Items {
  const { machine, fewestCarriers } = options;
  const whole =
    data.shape === 'table' ? itemsOfTable(data.table, options) : itemsOfMatrix(data.matrix);
  // Rare items go first so that their gaps cost no patients, and again once patients have gone.
  const items = withCommonItems(
    withCompletePatients(withCommonItems(whole, fewestCarriers)),
    fewestCarriers,
  );
  const { rows, columns } = items.values;
  const file = data.shape === 'table' ? data.table.name : data.matrix.name;
  const found = `${file} gives ${counted(rows, 'complete patient')} and ${counted(columns, 'usable item')} of 0 and 1.`;
  if (rows < FEWEST_PATIENTS || columns < 2) {
    const message = `${found} At least ${FEWEST_PATIENTS} patients and 2 items are needed, each item present in ${fewestCarriers} patients or more and absent in as many.`;
    throw new InputError('too-small', message, { option: 'value' });
  }
  const most = Math.min(MOST_ITEMS[machine], Math.floor(rows / FEWEST_PER_ITEM));
  if (columns > most) {
    const message = `${found} The ${machine} machine can take ${most} items here. Choose fewer, or ask for more patients with each item.`;
    throw new InputError('too-many-items', message, { option: 'fewestCarriers' });
  }
  if (rows >= AMPLE_PER_ITEM * columns) return items;
  const warning = `With fewer than ${AMPLE_PER_ITEM} patients per item, estimates tend to be too large and their error rates are approximate.`;
  return { ...items, warnings: [...items.warnings, warning] };
}
