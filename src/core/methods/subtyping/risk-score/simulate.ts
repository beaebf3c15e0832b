import type { Simulation } from '@core/analysis/method';
import { numberedIds, tableOfRows } from '@core/analysis/simulated';
import { cellOf, matrixOf } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices, sum } from '@core/numeric/vector';

const MARKERS = 5;
const EFFECT = 0.7;

/** Proportional hazards: five independent genes, alternately harmful and protective, and age. */
export function simulateSurvival(random: Random, genes: number, samples: number): Simulation {
  const values = matrixOf(genes, samples, () => random.normal());
  const [featureIds, sampleIds] = [numberedIds('G', genes), numberedIds('S', samples)];
  const patients = sampleIds.map((sample, at) => {
    const age = Math.round(60 + 10 * random.normal());
    const pulls = indices(MARKERS).map((gene) => (-1) ** gene * EFFECT * cellOf(values, gene, at));
    const event = -36 * Math.log(1 - random.uniform()) * Math.exp(0.03 * (60 - age) - sum(pulls));
    const censoring = 24 + 96 * random.uniform();
    return { sample, age, months: Math.min(event, censoring), status: +(event <= censoring) };
  });
  return {
    data: {
      shape: 'matrix',
      matrix: { name: 'Simulated expression', featureIds, sampleIds, values },
      clinical: tableOfRows('Simulated patients', patients),
    },
    options: { survival: ['months', 'status'], event: ['1'], covariates: ['age'] },
    truth: { features: featureIds.slice(0, MARKERS) },
  };
}
