import Papa from 'papaparse';
import type { Simulation } from '@core/analysis/method';
import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import type { OptionValues } from '@core/data/options';
import type { Table } from '@core/data/table';
import { methodById } from '@core/methods/registry';
import { rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import type { DataSpec, FileRef } from '../../host/specs';

export interface SimulationRequest {
  method: string;
  seed: number;
  size: 'paper' | 'quick';
}

const delimited = (rows: unknown[][], delimiter: string): string =>
  `${Papa.unparse(rows, { delimiter, newline: '\n' })}\n`;

function tableText(table: Table): string {
  const rows = table.lines.map((_, row) => table.columns.map(({ cells }) => cells[row] ?? 'NA'));
  return delimited([table.columns.map((column) => column.name), ...rows], ',');
}

function matrixText({ featureIds, sampleIds, values }: FeatureMatrix): string {
  const rows = featureIds.map((id, row) => [
    id,
    ...Array.from(rowOf(values, row), (value) => (Number.isNaN(value) ? 'NA' : value)),
  ]);
  return delimited([['feature', ...sampleIds], ...rows], '\t');
}

function dataFile(data: Dataset): [name: string, text: string] {
  return data.shape === 'matrix'
    ? ['data.tsv', matrixText(data.matrix)]
    : ['data.csv', tableText(data.table)];
}

/** Draws a method's simulation and stores it as ordinary input files, through `save`. */
export async function simulateFiles(
  { method, seed, size }: SimulationRequest,
  save: (name: string, text: string) => Promise<FileRef>,
): Promise<{ spec: DataSpec; options: OptionValues; truth: Simulation['truth'] }> {
  const { data, options, truth } = methodById(method).simulate(new Random(seed, 'simulate'), size);
  const choices: OptionValues = data.shape === 'matrix' ? { samplesIn: 'columns' } : {};
  const spec: DataSpec = {
    shape: data.shape,
    data: { file: await save(...dataFile(data)), choices },
    ...{ matching: {}, addedColumns: [], preparation: {} },
  };
  if (data.clinical) {
    spec.clinical = { file: await save('clinical.csv', tableText(data.clinical)), choices: {} };
  }
  return { spec, options, truth };
}
