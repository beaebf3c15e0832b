import type { Simulation } from '@core/analysis/method';
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import type { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import { indices } from '@core/numeric/vector';
import { ESTIMATORS } from './estimators';

export interface Design {
  people: number;
  errorVariance: number;
  slope?: number;
  /** With more than one, the error variance is left to be estimated. */
  repeats?: number;
}

export function simulateDesign(
  { people, errorVariance, slope = 1, repeats = 1 }: Design,
  random: Random,
): Simulation {
  const levels = indices(people).map(() => random.normal());
  const measured = indices(repeats).map((at) =>
    numberColumn(
      repeats > 1 ? `biomarker_${at + 1}` : 'biomarker',
      levels.map((level) => random.normal(level, Math.sqrt(errorVariance))),
    ),
  );
  const table = tableOf('simulated-biomarker.csv', [
    textColumn(
      'patient',
      levels.map((_, at) => `P${at + 1}`),
    ),
    textColumn(
      'disease',
      levels.map((level) => (random.uniform() < logistic(slope * level) ? 'yes' : 'no')),
    ),
    ...measured,
  ]);
  return {
    data: { shape: 'table', table, clinical: null },
    options: {
      outcome: 'disease',
      value: measured.map(({ name }) => name),
      ...(repeats === 1 && { errorVariance }),
    },
    truth: { estimates: { [`${ESTIMATORS.combined}: coefficient of biomarker`]: slope } },
  };
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  if (size === 'paper') return simulateDesign({ people: 500, errorVariance: 1 }, random);
  const quick = simulateDesign({ people: 800, errorVariance: 0.25 }, random);
  return { ...quick, options: { ...quick.options, resamples: 39, starts: 10 } };
}
