// Cohorts with irregular visits whose subjects keep a level and trend of their own.
import type { Simulation } from '@core/analysis/method';
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import type { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import { indices } from '@core/numeric/vector';

export interface MixedCohort {
  subjects: number;
  classes: number;
  value: string[];
  /** The correlation between a subject's levels in different measures. */
  shared?: number;
}

/** Intercept and slope in each class, on the link scale. */
const LINES = {
  score: [
    [50, 0],
    [62, -5],
    [30, 1],
    [66, 3],
  ],
  marker: [
    [2, 0],
    [3, 2],
    [14, -1],
    [16, 1],
  ],
  events: [
    [0, 0],
    [0.8, 0.3],
    [2.8, -0.3],
    [3.2, 0],
  ],
  symptom: [
    [-2.5, 0],
    [-1.5, 0.9],
    [2.5, -0.8],
    [2.5, 0],
  ],
};

export function mixedCohort(
  { subjects, classes, value, shared = 0 }: MixedCohort,
  random: Random,
): Simulation {
  const ids = indices(subjects).map((subject) => `S${subject + 1}`);
  const labels = ids.map(() => 1 + random.categorical([4, 3, 2, 2].slice(0, classes)));
  const rows = ids.flatMap((id, subject) => {
    const common = Math.sqrt(shared) * random.normal();
    const levels = indices(4).map(() => common + Math.sqrt(1 - shared) * random.normal());
    const trend = random.normal(0, 0.3);
    const visits = 4 + random.integer(5);
    return indices(visits).map((visit) => {
      const time = (6 * (visit + random.uniform())) / visits;
      const [score, marker, events, symptom] = Object.values(LINES).map((lines) => {
        const [intercept, slope] = lines[labels[subject] - 1];
        return intercept + slope * time;
      });
      return {
        id,
        time,
        score: random.normal(score + 2.5 * levels[0] + trend * time, 2),
        marker: random.normal(marker + levels[1], 1),
        events: random.poisson(Math.exp(events + 0.2 * levels[2])),
        symptom: +(random.uniform() < logistic(symptom + 0.5 * levels[3])),
      };
    });
  });
  const columns = [
    textColumn(
      'id',
      rows.map(({ id }) => id),
    ),
    ...['time', ...value].map((name) =>
      numberColumn(
        name,
        rows.map((row) => row[name]),
      ),
    ),
  ];
  return {
    data: { shape: 'table', table: tableOf('cohort.csv', columns), clinical: null },
    options: { subject: 'id', time: 'time', value },
    truth: { groups: { ids, labels } },
  };
}
