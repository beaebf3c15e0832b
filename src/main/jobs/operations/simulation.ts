import type { Simulation } from '@core/analysis/method';
import type { Dataset } from '@core/data/dataset';
import type { OptionValues } from '@core/data/options';
import type { Table } from '@core/data/table';
import { matrixRows, tableRows, toDelimited } from '@core/data/write';
import { methodById } from '@core/methods/registry';
import { Random } from '@core/numeric/random';
import type { DataSpec, FileRef } from '../../host/specs';

export interface SimulationRequest {
  method: string;
  seed: number;
  size: 'paper' | 'quick';
}

const tableText = (table: Table): string => toDelimited(tableRows(table), ',', 'data');

function dataFile(data: Dataset): [name: string, text: string] {
  return data.shape === 'matrix'
    ? ['data.tsv', toDelimited(matrixRows(data.matrix, 'feature'), '\t', 'data')]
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
