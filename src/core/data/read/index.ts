import { gunzipSync } from 'fflate';
import Papa from 'papaparse';
import { matrixOf, transpose } from '../../numeric/matrix';
import type { OptionValues } from '../options';
import { numbersOf, tableOf, type Column } from '../table';
import type { ByteSource, Reading, ReadRequest } from './types';

export { readingOptions } from './options';

export interface GeneSet {
  name: string;
  description: string;
  genes: string[];
}

export function bytesSource(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) };
}

function rowsOf(source: ByteSource, delimiter = ''): string[][] {
  const bytes = source.read(0, source.size);
  const text = new TextDecoder().decode(bytes[0] === 0x1f ? gunzipSync(bytes) : bytes);
  return Papa.parse<string[]>(text, { delimiter, skipEmptyLines: true }).data;
}

function typed(name: string, texts: string[]): Column {
  const cells = texts.map((text) => (!text || text === 'NA' ? null : text));
  const numbers = Float64Array.from(cells, (cell) => (cell === null ? NaN : Number(cell)));
  const numeric = cells.every((cell, row) => cell === null || !Number.isNaN(numbers[row]));
  return { name, type: numeric ? 'number' : 'text', cells, numbers };
}

export function readData(source: ByteSource, request: ReadRequest): Reading {
  const [header, ...rows] = rowsOf(source);
  const columns = header.map((name, at) =>
    typed(
      name,
      rows.map((row) => row[at]),
    ),
  );
  const table = tableOf(source.name, columns);
  const common = {
    format: 'csv',
    description: 'Delimited text',
    understood: {},
    offers: {},
    warnings: [],
  };
  const numeric = columns.slice(1).every((column) => column.type === 'number');
  if (request.as === 'table' || (request.as === 'auto' && !numeric))
    return { ...common, shape: 'table', table };
  const numbers = header.slice(1).map((name) => numbersOf(table, name));
  const values = matrixOf(rows.length, numbers.length, (row, column) => numbers[column][row]);
  const ids = rows.map((row) => row[0]);
  const matrix =
    request.choices.samplesIn === 'rows'
      ? {
          name: source.name,
          featureIds: header.slice(1),
          sampleIds: ids,
          values: transpose(values),
        }
      : { name: source.name, featureIds: ids, sampleIds: header.slice(1), values };
  return { ...common, shape: 'matrix', matrix, clinical: null };
}

export function readGeneSets(source: ByteSource): GeneSet[] {
  return rowsOf(source, '\t').map(([name, description, ...genes]) => ({
    name,
    description,
    genes,
  }));
}

export function readPlatform(source: ByteSource, choices: OptionValues): Map<string, string> {
  const rows = rowsOf(source).slice(Number(choices.headerRow ?? 1));
  return new Map(rows.map(([probe, symbol]) => [probe, symbol]));
}
