import { selectColumns, selectRows, type Matrix } from '../numeric/matrix';
import { InputError } from './errors';
import { selectTableRows, type Table } from './table';
import { counted } from './text';

export interface FeatureMatrix {
  /** The file's name, for messages. */
  name: string;
  featureIds: string[];
  sampleIds: string[];
  /** Features in rows, samples in columns. NaN marks a gap. */
  values: Matrix;
  /** A gene symbol per feature ('' where unknown), when the file or a platform table gives them. */
  symbols?: string[];
  /** An Entrez gene id per feature ('' where unknown), when the file has such a column. */
  entrezIds?: string[];
}

export interface MatrixData {
  shape: 'matrix';
  matrix: FeatureMatrix;
  /**
   * One row per sample, in the matrix's order, with the sample id as its first column. A sample
   * that the clinical file lacks has gaps in every other column.
   */
  clinical: Table | null;
}

export interface TableData {
  shape: 'table';
  table: Table;
  /** A second table as it was read, with the subject id as its first column. */
  clinical: Table | null;
}

export type Dataset = MatrixData | TableData;
export type Shape = Dataset['shape'];

export function asMatrixData(data: Dataset): MatrixData {
  if (data.shape === 'matrix') return data;
  throw new InputError('needs-matrix', 'This method needs a matrix of features by samples.');
}

export function asTableData(data: Dataset): TableData {
  if (data.shape === 'table') return data;
  throw new InputError('needs-table', 'This method needs a table with one row per record.');
}

export function selectSamples(data: MatrixData, samples: readonly number[]): MatrixData {
  const matrix = {
    ...data.matrix,
    sampleIds: samples.map((sample) => data.matrix.sampleIds[sample]),
    values: selectColumns(data.matrix.values, samples),
  };
  return { ...data, matrix, clinical: data.clinical && selectTableRows(data.clinical, samples) };
}

/** The symbols and Entrez ids of these features; -1 gives none. */
export function selectGeneNames(
  { symbols, entrezIds }: FeatureMatrix,
  features: readonly number[],
): Pick<FeatureMatrix, 'symbols' | 'entrezIds'> {
  const pick = (names: string[]) => features.map((feature) => names[feature] ?? '');
  return {
    ...(symbols && { symbols: pick(symbols) }),
    ...(entrezIds && { entrezIds: pick(entrezIds) }),
  };
}

export function selectFeatures(matrix: FeatureMatrix, features: readonly number[]): FeatureMatrix {
  return {
    ...matrix,
    featureIds: features.map((feature) => matrix.featureIds[feature]),
    values: selectRows(matrix.values, features),
    ...selectGeneNames(matrix, features),
  };
}

export function requireSize(matrix: FeatureMatrix, features: number, samples: number): void {
  const { rows, columns } = matrix.values;
  if (rows >= features && columns >= samples) return;
  throw new InputError(
    'too-small',
    `${matrix.name} has ${counted(rows, 'usable feature')} and ${counted(columns, 'sample')}. ` +
      `This method needs at least ${counted(features, 'feature')} and ${counted(samples, 'sample')}.`,
  );
}

/** Before a table's columns are judged, since in so few rows none of them can vary. */
export function requireRows(data: Dataset): void {
  if (data.shape !== 'table' || data.table.lines.length > 1) return;
  const { name, lines } = data.table;
  const message = `${name} has ${counted(lines.length, 'row')} of data, too few to analyse. Check that the file is whole.`;
  throw new InputError('too-small', message);
}

/** With fewer, even two equal groups have under ten members each. */
const FEW_SAMPLES = 20;

/** For a matrix that is large enough to fit, but not to rely on. */
export function smallMatrixWarnings(data: Dataset): string[] {
  if (data.shape !== 'matrix') return [];
  const { rows, columns } = data.matrix.values;
  const few = `There are only ${counted(columns, 'sample')}. Among so few, patterns arise by chance and one sample can decide them.`;
  const single = `The result rests on one feature, "${data.matrix.featureIds[0]}". Check that no others were lost in reading or preparing the file.`;
  return [...(columns < FEW_SAMPLES ? [few] : []), ...(rows === 1 ? [single] : [])];
}

export function requireComplete(matrix: FeatureMatrix): void {
  const { columns, values } = matrix.values;
  let first = -1;
  let gaps = 0;
  for (let at = values.length - 1; at >= 0; at--) {
    if (!Number.isNaN(values[at])) continue;
    first = at;
    gaps++;
  }
  if (gaps === 0) return;
  const feature = matrix.featureIds[Math.floor(first / columns)];
  throw new InputError(
    'missing-values',
    `${matrix.name} has ${counted(gaps, 'missing value')}, the first for "${feature}" in sample ` +
      `"${matrix.sampleIds[first % columns]}". This method needs a complete matrix: ` +
      'fill the gaps, or leave out the features that have them.',
    { option: 'impute' },
  );
}

export function nothingVaries({ name }: FeatureMatrix): InputError {
  const message = `Every feature of ${name} has the same value in all samples, so there is nothing to analyse. Check the file and its preparation.`;
  return new InputError('too-small', message);
}

/** Leaves out features that have one value throughout, and says so. */
export function dropConstantFeatures(matrix: FeatureMatrix): {
  matrix: FeatureMatrix;
  warnings: string[];
} {
  const { rows, columns, values } = matrix.values;
  const varying: number[] = [];
  for (let row = 0; row < rows; row++) {
    const cells = values.subarray(row * columns, (row + 1) * columns);
    const first = cells.find((value) => !Number.isNaN(value));
    if (cells.some((value) => value !== first && !Number.isNaN(value))) varying.push(row);
  }
  if (varying.length === rows) return { matrix, warnings: [] };
  if (varying.length === 0) throw nothingVaries(matrix);
  const dropped = counted(rows - varying.length, 'feature');
  return {
    matrix: selectFeatures(matrix, varying),
    warnings: [`Left out ${dropped} with the same value in every sample.`],
  };
}
