import type { Simulation } from '@core/analysis/method';
import { numberedIds, tableData } from '@core/analysis/simulated';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

/** Three stages of a disease that mostly worsens. The source specifies no simulation. */
export const STANDARD_DESIGN = {
  patients: 300,
  visits: 12,
  initial: [0.6, 0.3, 0.1],
  transitions: [
    [0.8, 0.15, 0.05],
    [0.1, 0.75, 0.15],
    [0.05, 0.1, 0.85],
  ],
  /** When given, the chances after a visit with treatment, which half of the visits have. */
  treated: null as number[][] | null,
  means: [10, 13, 16],
  /** When given, each stage's chances of the symbols A, B, C…, which replace the amounts. */
  symbols: null as number[][] | null,
};
export const QUICK_DESIGN = { patients: 20, visits: 8, means: [10, 16, 22] };

export function simulateStages(
  random: Random,
  changes: Partial<typeof STANDARD_DESIGN> = {},
): Simulation {
  const { patients, visits, initial, transitions, treated, means, symbols } = {
    ...STANDARD_DESIGN,
    ...changes,
  };
  const ids = numberedIds('P', patients);
  const treatments = indices(patients * visits).map(
    () => treated !== null && random.uniform() < 0.5,
  );
  const stages: number[] = [];
  for (const row of indices(patients * visits)) {
    const chances = treated && treatments[row - 1] ? treated : transitions;
    stages.push(random.categorical(row % visits === 0 ? initial : chances[stages[row - 1]]));
  }
  const rows = stages.map((stage, row) => ({
    patient: ids[Math.floor(row / visits)],
    visit: 1 + (row % visits),
    marker: symbols
      ? String.fromCharCode(65 + random.categorical(symbols[stage]))
      : Number(random.normal(means[stage]).toFixed(3)),
    ...(treated && { treated: treatments[row] ? 'yes' : 'no' }),
  }));
  const matrices: [string, number[][]][] = treated
    ? [
        [', treated = no', transitions],
        [', treated = yes', treated],
      ]
    : [['', transitions]];
  const estimates = [
    ...matrices.flatMap(([condition, rows]) =>
      rows.flatMap((row, from) =>
        row.map((chance, to) => [`stage ${from + 1} to ${to + 1}${condition}`, chance]),
      ),
    ),
    ...(symbols ? [] : means.map((level, stage) => [`marker in stage ${stage + 1}: mean`, level])),
  ];
  return {
    data: tableData('simulated.csv', rows),
    options: {
      subject: 'patient',
      time: 'visit',
      value: ['marker'],
      ...(treated && { covariates: ['treated'] }),
    },
    truth: {
      groups: { ids, labels: ids.map((_, patient) => stages[(patient + 1) * visits - 1] + 1) },
      estimates: Object.fromEntries(estimates),
    },
  };
}
