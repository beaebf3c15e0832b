import { InputError } from './errors';
import { ID_RULES, looseId, type IdRule } from './id-rules';
import { hasConflict, mergeRows, rowsByKey } from './merge-rows';
import { option, type ValuesOf } from './options';
import { repeated } from './read/cells';
import { quote } from './read/context';
import { namesIds, ROW_NUMBERS } from './read/names';
import { countsRows, isWhole } from './read/numbers';
import type { SampleMatch } from './read/types';
import { findColumn, textColumn, type Column, type Table } from './table';
import { counted, listed } from './text';

const RULES = Object.keys(ID_RULES) as IdRule[];

export const matchingOptions = {
  idColumn: option.column({
    label: 'Column with the sample ids',
    help: 'The column of the clinical table that names the samples.',
    level: 'basic',
  }),
  matchIds: option.choice({
    label: 'Match ids',
    help: 'How ids may differ between the two files and still mean the same sample.',
    choices: Object.fromEntries(RULES.map((rule) => [rule, ID_RULES[rule].label])) as Record<
      IdRule,
      string
    >,
    default: 'exact',
    level: 'basic',
  }),
};

export type MatchingChoices = ValuesOf<typeof matchingOptions>;

/** The ids on the data's side of a join. */
export interface Wanted {
  name: string;
  ids: readonly string[];
  unit: 'sample' | 'subject';
}

export const filledCells = (column: Column): string[] =>
  column.cells.filter((cell) => cell !== null);

export function countMatches(
  ids: readonly string[],
  column: Column,
  key: (id: string) => string,
): number {
  const keys = new Set(filledCells(column).map(key));
  return ids.filter((id) => keys.has(key(id))).length;
}

/** Ages and scores can equal numeric ids by chance, so a column of numbers must be called an id. */
export function possibleIdColumns(table: Table): Column[] {
  const [first, ...others] = table.columns;
  const isNamedIds = ({ name }: Column) => namesIds(name);
  // The row numbers that R and pandas save can match every numeric id, and all of them wrongly.
  const onlyNumbersRows =
    ROW_NUMBERS.test(first.name) &&
    countsRows(first.cells) &&
    others.some((column) => isNamedIds(column) && filledCells(column).every(isWhole));
  const worded = others.filter((column) => isNamedIds(column) || column.type === 'text');
  return onlyNumbersRows ? worded : [first, ...worded];
}

function chooseIdColumn(table: Table, { ids }: Wanted, rule: IdRule): Column {
  const scored = possibleIdColumns(table).map((column) => ({
    column,
    loosely: countMatches(ids, column, looseId),
    strictly: countMatches(ids, column, ID_RULES[rule].key),
    distinct: new Set(column.cells).size,
  }));
  scored.sort(
    (a, b) =>
      b.loosely - a.loosely || b.strictly - a.strictly || (a.loosely && b.distinct - a.distinct),
  );
  return scored[0].column;
}

/** Why a rule cannot be used: it would make two ids one, in either file. */
function clashUnder(rule: IdRule, table: Table, column: Column, wanted: Wanted): string | null {
  const { key } = ID_RULES[rule];
  const needed = new Set(wanted.ids.map(key));
  const spellings = [...new Set(filledCells(column))];
  const twice = repeated(spellings.map(key)).find((id) => needed.has(id));
  if (twice !== undefined) {
    const alike = spellings.filter((id) => key(id) === twice);
    const lines = alike.map((id) => String(table.lines[column.cells.indexOf(id)]));
    return (
      `${table.name}, column ${quote(column.name)}: ${listed(alike.map(quote))}, in rows ${listed(lines)}, are one ` +
      `${wanted.unit} when ids are matched in this way. Keep one of them, or match ids exactly.`
    );
  }
  const [shared] = rule.startsWith('tcga') ? [] : repeated(wanted.ids.map(key));
  if (shared === undefined) return null;
  const alike = wanted.ids.filter((id) => key(id) === shared).map(quote);
  return `${wanted.name}: ${listed(alike)} cannot be told apart when ids are matched in this way. Rename one, or match ids exactly.`;
}

function betterRules(
  table: Table,
  column: Column,
  wanted: Wanted,
  matched: number,
): SampleMatch['suggestions'] {
  const suggestions: SampleMatch['suggestions'] = [];
  for (const rule of RULES) {
    const count = countMatches(wanted.ids, column, ID_RULES[rule].key);
    if (count <= (suggestions[0]?.matched ?? matched) || clashUnder(rule, table, column, wanted))
      continue;
    suggestions.unshift({ value: rule, label: ID_RULES[rule].label, matched: count });
  }
  return suggestions;
}

function advise({ suggestions: [best] }: SampleMatch, { ids }: Wanted): string {
  if (!best) return '';
  const how = best.label[0].toLowerCase() + best.label.slice(1);
  return ` Matching ids ${how} ("${best.value}") would match ${best.matched} of ${ids.length}.`;
}

function noMatch(table: Table, column: Column, wanted: Wanted, match: SampleMatch): InputError {
  const examples = (ids: readonly string[]) => ids.slice(0, 3).map(quote).join(', ');
  const problem =
    `No ${wanted.unit} id in ${wanted.name} (${examples(wanted.ids)}) matches the column ` +
    `${quote(column.name)} of ${table.name} (${examples(filledCells(column))}).`;
  if (match.suggestions.length === 0) {
    const choices = table.columns.map(({ name }) => ({ value: name, label: name }));
    const message = `${problem} Check that the files belong together, and which column holds the ids.`;
    return new InputError('no-match', message, { option: 'idColumn', choices });
  }
  const choices = match.suggestions.map(({ value, label, matched }) => ({
    value,
    label: `${label}: matches ${matched} of ${wanted.ids.length}`,
  }));
  return new InputError('no-match', problem + advise(match, wanted), {
    option: 'matchIds',
    choices,
  });
}

/** Counts only: warnings reach reports, whose ids may have to be masked. */
function warningsAbout(
  table: Table,
  wanted: Wanted,
  match: SampleMatch,
  rows: number[][],
): string[] {
  const { onlyInData, onlyInClinical } = match;
  const warnings: string[] = [];
  if (onlyInData.length > 0) {
    warnings.push(
      `${table.name} has no row for ${onlyInData.length} of the ${counted(wanted.ids.length, wanted.unit)} in ` +
        `${wanted.name}, so their clinical data is missing.${advise(match, wanted)}`,
    );
  }
  if (onlyInClinical.length > 0) {
    warnings.push(
      `${counted(onlyInClinical.length, 'row')} of ${table.name} matched nothing in ${wanted.name} and went unused.`,
    );
  }
  const shared = repeated(rows.flatMap((own) => own.slice(0, 1))).length;
  if (shared > 0) {
    warnings.push(
      `Several samples share one clinical row for ${counted(shared, 'patient')}, as tumour and normal ` +
        'tissue do. They are not independent: consider leaving out all but one of each.',
    );
  }
  return warnings;
}

function mergingWarnings({ name, columns }: Table, { unit }: Wanted, rows: number[][]): string[] {
  const merged = rows.filter((own) => own.length > 1).length;
  if (merged === 0) return [];
  const differing = columns.filter(hasConflict).map((column) => quote(column.name));
  const caveat =
    differing.length > 0
      ? ` They disagree in ${listed(differing)}, which therefore cannot be used.`
      : '';
  return [
    `${name} has several rows for ${counted(merged, unit)}, and these were taken as one.${caveat}`,
  ];
}

/**
 * The table with one row for each wanted id, in their order; it holds gaps for an id that is not
 * there. Never by position, and never by an unconfirmed rule.
 */
export function matchRows(
  table: Table,
  wanted: Wanted,
  { idColumn, matchIds }: MatchingChoices,
): { aligned: Table; match: SampleMatch; warnings: string[] } {
  const column =
    idColumn === null ? chooseIdColumn(table, wanted, matchIds) : findColumn(table, idColumn);
  const clash = clashUnder(matchIds, table, column, wanted);
  if (clash) throw new InputError('repeated-samples', clash);
  const { key } = ID_RULES[matchIds];
  const rowsOfKey = rowsByKey(column.cells.map((cell) => (cell === null ? null : key(cell))));
  const rows = wanted.ids.map((id) => rowsOfKey.get(key(id)) ?? []);
  const used = new Set(rows.flat());
  const onlyInData = wanted.ids.filter((_, at) => rows[at].length === 0);
  const matched = rows.length - onlyInData.length;
  const match = {
    idColumn: column.name,
    matched,
    onlyInData,
    onlyInClinical: column.cells.filter(
      (cell, row): cell is string => cell !== null && !used.has(row),
    ),
    suggestions: betterRules(table, column, wanted, matched),
  };
  if (matched === 0) throw noMatch(table, column, wanted, match);
  const merged = mergeRows(
    table,
    wanted.ids.map((id, at) => ({ who: `the ${wanted.unit} ${quote(id)}`, rows: rows[at] })),
  );
  const others = merged.columns.filter(({ name }) => name !== column.name);
  return {
    aligned: { ...merged, columns: [textColumn(column.name, [...wanted.ids]), ...others] },
    match,
    warnings: [
      ...warningsAbout(table, wanted, match, rows),
      ...mergingWarnings(merged, wanted, rows),
    ],
  };
}
