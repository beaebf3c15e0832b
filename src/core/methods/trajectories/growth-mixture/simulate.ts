import type { Simulation } from '@core/analysis/method';
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import type { Random } from '@core/numeric/random';
import { dot, indices } from '@core/numeric/vector';

export interface Cohort {
  subjects: number;
  /** Planned yearly visits. */
  visits: number;
  /** The chance of leaving after each visit. */
  dropout: number;
  /** Each class's share, and its polynomial's coefficients from the intercept up. */
  classes: { share: number; curve: number[] }[];
  levelSd: number;
  slopeSd: number;
  noiseSd: number;
}

export const STANDARD_COHORT: Cohort = {
  subjects: 500,
  visits: 8,
  dropout: 0.05,
  classes: [
    { share: 0.5, curve: [50, 0, 0] },
    { share: 0.3, curve: [58, -1, -0.4] },
    { share: 0.2, curve: [36, 4, -0.2] },
  ],
  levelSd: 3,
  slopeSd: 0.4,
  noiseSd: 2,
};

export function simulateCohort(cohort: Cohort, random: Random): Simulation {
  const ids = indices(cohort.subjects).map((subject) => `P${subject + 1}`);
  const shares = cohort.classes.map(({ share }) => share);
  const labels = ids.map(() => random.categorical(shares) + 1);
  const rounded = (value: number) => Math.round(value * 1000) / 1000;
  const [patients, years, scores]: [string[], number[], number[]] = [[], [], []];
  ids.forEach((id, subject) => {
    const { curve } = cohort.classes[labels[subject] - 1];
    const [level, slope] = [random.normal(0, cohort.levelSd), random.normal(0, cohort.slopeSd)];
    for (let visit = 0; visit < cohort.visits; visit++) {
      const time = visit === 0 ? 0 : rounded(visit + 0.6 * (random.uniform() - 0.5));
      const mean = dot(
        curve,
        curve.map((_, power) => time ** power),
      );
      patients.push(id);
      years.push(time);
      scores.push(rounded(mean + level + slope * time + random.normal(0, cohort.noiseSd)));
      if (random.uniform() < cohort.dropout) break;
    }
  });
  const columns = [
    textColumn('patient', patients),
    numberColumn('years', years),
    numberColumn('score', scores),
  ];
  return {
    data: { shape: 'table', table: tableOf('simulated-visits.csv', columns), clinical: null },
    options: {
      subject: 'patient',
      time: 'years',
      value: ['score'],
      degree: cohort.classes[0].curve.length - 1,
    },
    truth: { groups: { ids, labels } },
  };
}

/** A stand-in, as the method has no one paper: three courses, irregular visits and dropout. */
export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  if (size === 'paper') return simulateCohort(STANDARD_COHORT, random);
  const quick = simulateCohort({ ...STANDARD_COHORT, subjects: 90, dropout: 0.01 }, random);
  return { ...quick, options: { ...quick.options, k: [1, 4], starts: 12 } };
}
