import { argMax, indices } from '../numeric/vector';
import type { FeatureMatrix } from './dataset';
import { InputError } from './errors';
import { looseId } from './id-rules';
import {
  countMatches,
  filledCells,
  matchingOptions,
  matchRows,
  possibleIdColumns,
  type MatchingChoices,
} from './match';
import { readData, readPlatform } from './read';
import { numberRepeats } from './read/cells';
import { quote } from './read/context';
import { NO_SYMBOLS } from './read/formats/platform';
import { namesIds, namesSamples } from './read/names';
import type { Loaded, LoadRequest, Reading, SourceWithChoices } from './read/types';
import { resolveOptions } from './resolve-options';
import { findColumn, selectTableRows, textColumn, type Table } from './table';
import { counted, formatCount } from './text';

export { matchingOptions };

type TableReading = Extract<Reading, { shape: 'table' }>;
type MatrixReading = Extract<Reading, { shape: 'matrix' }>;

function readClinical({ source, choices }: SourceWithChoices): TableReading {
  return readData(source, { as: 'table', choices }) as TableReading;
}

/** The ids by which a clinical file can show which way round a matrix is. */
export function sampleIdsIn(clinical: Reading): string[] {
  if (clinical.shape !== 'table' || clinical.format === 'cls') return [];
  return possibleIdColumns(clinical.table).flatMap(filledCells);
}

function withOwnColumns(table: Table, own: Table | null): Table {
  const columns = [...table.columns, ...(own?.columns.slice(1) ?? [])];
  const names = numberRepeats(columns.map(({ name }) => name));
  return { ...table, columns: columns.map((column, at) => ({ ...column, name: names[at] })) };
}

/** A CLS file has no ids: by its definition, it labels the samples in order. */
function labelledInOrder(table: Table, { name, sampleIds }: FeatureMatrix): Table {
  if (table.lines.length !== sampleIds.length) {
    throw new InputError(
      'no-match',
      `${table.name} has ${counted(table.lines.length, 'label')}, but ${name} has ` +
        `${counted(sampleIds.length, 'sample')}. A CLS file must label every sample, in order.`,
    );
  }
  return { ...table, columns: [textColumn('sample', sampleIds), ...table.columns.slice(1)] };
}

function joinMatrix(
  reading: MatrixReading,
  clinical: TableReading | undefined,
  choices: MatchingChoices,
): Loaded {
  const { matrix } = reading;
  if (!clinical)
    return {
      data: { shape: 'matrix', matrix, clinical: reading.clinical },
      match: null,
      warnings: [],
    };
  const table =
    clinical.format === 'cls' ? labelledInOrder(clinical.table, matrix) : clinical.table;
  const wanted = { name: matrix.name, ids: matrix.sampleIds, unit: 'sample' as const };
  const { aligned, match, warnings } = matchRows(table, wanted, choices);
  const joined = withOwnColumns(aligned, reading.clinical);
  return { data: { shape: 'matrix', matrix, clinical: joined }, match, warnings };
}

/** The subjects of a table are in its id column that has most in common with the second table. */
function subjectsOf(table: Table, clinical: Table, { idColumn }: MatchingChoices) {
  const targets =
    idColumn === null ? possibleIdColumns(clinical) : [findColumn(clinical, idColumn)];
  const candidates = possibleIdColumns(table).map((column) => ({
    name: column.name,
    ids: [...new Set(filledCells(column))],
  }));
  const scores = candidates.map(({ name, ids }) => {
    const shared = Math.max(...targets.map((target) => countMatches(ids, target, looseId)));
    // A running row number matches every numeric id too, so a shared name counts for more.
    const sameName = namesIds(name) && targets.some((target) => target.name === name);
    return shared * (1 + Number(sameName) + Number(namesSamples(name)));
  });
  return candidates[argMax(scores)];
}

function joinTable(
  { table }: TableReading,
  second: TableReading | undefined,
  choices: MatchingChoices,
): Loaded {
  if (!second)
    return { data: { shape: 'table', table, clinical: null }, match: null, warnings: [] };
  const { name: subjectColumn, ids } = subjectsOf(table, second.table, choices);
  const { aligned, match, warnings } = matchRows(
    second.table,
    { name: table.name, ids, unit: 'subject' },
    choices,
  );
  const absent = new Set(match.onlyInData);
  const found = indices(ids.length).filter((at) => !absent.has(ids[at]));
  const clinical = selectTableRows(aligned, found);
  return { data: { shape: 'table', table, clinical }, match, subjectColumn, warnings };
}

/** Fills in the matrix's symbols, and returns the warnings. */
export function addSymbols(
  matrix: FeatureMatrix,
  { source, choices }: SourceWithChoices,
): string[] {
  const symbols = readPlatform(source, choices);
  if (symbols.size === 0 && choices.symbolColumn === NO_SYMBOLS) return [];
  const { featureIds } = matrix;
  const known = featureIds.filter((id) => symbols.has(id)).length;
  if (known === 0) {
    throw new InputError(
      'wrong-platform',
      `${source.name} gives a symbol for none of the features of ${matrix.name}, such as ` +
        `${quote(featureIds[0])}. Check that it describes the same platform, and which of its columns holds the probes.`,
      { option: 'featureColumn' },
    );
  }
  matrix.symbols = featureIds.map((id, at) => symbols.get(id) ?? matrix.symbols?.[at] ?? '');
  if (known === featureIds.length) return [];
  return [
    `${source.name} gives a gene symbol for ${formatCount(known)} of the ${counted(featureIds.length, 'feature')}.`,
  ];
}

export function loadDataset(request: LoadRequest): Loaded {
  const matching = resolveOptions(matchingOptions, request.matching);
  const clinical = request.clinical && readClinical(request.clinical);
  const reading = readData(request.data.source, {
    as: request.shape,
    choices: request.data.choices,
    knownSampleIds: clinical && sampleIdsIn(clinical),
    forAnalysis: true,
    onProgress: request.onProgress,
  });
  const warnings = [...reading.warnings, ...(clinical?.warnings ?? [])];
  if (reading.shape === 'matrix' && request.platform)
    warnings.push(...addSymbols(reading.matrix, request.platform));
  const joined =
    reading.shape === 'matrix'
      ? joinMatrix(reading, clinical, matching)
      : joinTable(reading, clinical, matching);
  const idColumn = clinical?.table.columns.find(({ name }) => name === joined.match?.idColumn);
  const joinedIds = idColumn && [...filledCells(idColumn), ...(joined.match?.onlyInData ?? [])];
  return { ...joined, joinedIds, warnings: [...warnings, ...joined.warnings] };
}
