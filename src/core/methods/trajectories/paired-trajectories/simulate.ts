import type { Simulation } from '@core/analysis/method';
import { numberedIds, tableData } from '@core/analysis/simulated';
import type { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import { indices } from '@core/numeric/vector';

export interface PlantedCluster {
  share: number;
  /** Between the leading scores of the two periods. */
  correlation: number;
  /** Latent curves, from the time (0 to 1) and standard normal scores. */
  before(time: number, leading: number, second: number): number;
  after(time: number, leading: number): number;
}

const { PI, SQRT2, cos, sin } = Math;

/** The paper's sizes and ranks. Its own curves are not in the published text, so these stand in. */
export const STAND_IN: PlantedCluster[] = [
  {
    share: 0.6,
    correlation: 0.6,
    before: (time, leading, second) =>
      0.5 + 1.2 * sin(2 * PI * time) + leading + second * cos(2 * PI * time),
    after: (time, leading) => -2 + 2.5 * time + leading,
  },
  {
    share: 0.4,
    correlation: 0.2,
    before: (time, leading, second) => -0.3 + leading + second * sin(4 * PI * time),
    after: (time, leading) => -1 + leading * SQRT2 * sin(PI * time),
  },
];

export const PLAIN: PlantedCluster[] = [1, -1].map((side) => ({
  share: 0.5 + side / 10,
  correlation: 0.5,
  before: (time, leading) => side * (4 * time - 2) + leading,
  after: (time, leading) => side * (4 * time - 2) - 0.5 + leading,
}));

const yesOrNo = (predictor: number, random: Random): number =>
  +(random.uniform() < logistic(predictor));

export function simulateDiaries(
  clusters: PlantedCluster[],
  { subjects, days, draw = yesOrNo }: { subjects: number; days: number; draw?: typeof yesOrNo },
  random: Random,
): Simulation {
  const ids = numberedIds('P', subjects);
  const labels = ids.map(() => 1 + random.categorical(clusters.map(({ share }) => share)));
  const rows = ids.flatMap((id, subject) => {
    const { before, after, correlation } = clusters[labels[subject] - 1];
    const [leading, second] = [random.normal(), random.normal()];
    const later = random.normal(correlation * leading, Math.sqrt(1 - correlation ** 2));
    const curves = {
      before: (time: number) => before(time, leading, second),
      after: (time: number) => after(time, later),
    };
    return Object.entries(curves).flatMap(([period, curve]) =>
      indices(days).map((day) => ({
        patient: id,
        period,
        day: day + 1,
        used: draw(curve(day / (days - 1)), random),
      })),
    );
  });
  return {
    data: tableData('simulated-diaries.csv', rows),
    options: { subject: 'patient', period: 'period', time: 'day', value: ['used'] },
    truth: { groups: { ids, labels } },
  };
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  if (size === 'paper') return simulateDiaries(STAND_IN, { subjects: 200, days: 80 }, random);
  const quick = simulateDiaries(PLAIN, { subjects: 40, days: 20 }, random);
  return {
    ...quick,
    options: {
      ...quick.options,
      k: [1, 2],
      firstComponents: [1, 1],
      secondComponents: [1, 1],
      basisSize: 4,
      starts: 3,
      resamples: 10,
    },
  };
}
