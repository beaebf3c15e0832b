import type { Simulation } from '@core/analysis/method';
import { namedCells, tableData } from '@core/analysis/simulated';
import { matrixOf, rowOf, rowsOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { sampleMachine } from './full';
import { pairName } from './pairs';

/** The source specifies no simulation. Here the first `links` neighbouring genes are linked, every third negatively. */
export const STANDARD_DESIGN = { patients: 1000, items: 20, links: 12, strength: 1.2, bias: -1.5 };
export const QUICK_DESIGN = { patients: 1500, items: 5, links: 3, strength: 1.5, bias: -1 };

const geneName = (item: number): string => `G${item + 1}`;

/** Patients × items as a table. */
export function itemTable(values: Matrix): Pick<Simulation, 'data' | 'options'> {
  const names = indices(values.columns).map(geneName);
  const rows = rowsOf(values).map((row, at) => ({
    patient: `P${at + 1}`,
    ...namedCells(names, row),
  }));
  return { data: tableData('simulated.csv', rows), options: { subject: 'patient' } };
}

export function simulateItems(
  random: Random,
  changes: Partial<typeof STANDARD_DESIGN> = {},
): Simulation {
  const { patients, items, links, strength, bias } = { ...STANDARD_DESIGN, ...changes };
  const weights = matrixOf(items, items, (row, column) => {
    if (row === column) return bias;
    const link = Math.max(row, column);
    if (Math.abs(row - column) > 1 || link > links) return 0;
    return link % 3 === 0 ? -strength : strength;
  });
  const estimates = indices(items).flatMap((second) =>
    indices(second).map((first) => [
      pairName(geneName(first), geneName(second)),
      rowOf(weights, first)[second],
    ]),
  );
  return {
    ...itemTable(sampleMachine(weights, patients, random)),
    truth: { estimates: Object.fromEntries(estimates) },
  };
}
