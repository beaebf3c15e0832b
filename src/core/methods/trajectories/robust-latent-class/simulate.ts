import type { Simulation } from '@core/analysis/method';
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import type { MeasureType } from '@core/data/visits/measure-types';
import type { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import { indices } from '@core/numeric/vector';

export interface Feature {
  name: string;
  type: MeasureType;
  /** Each class's intercept and slope, on the link scale. */
  lines: [number, number][];
}

const TIMES = [0, 0.5, 1, 1.5, 2, 2.5];
const DEVIATION = 5;

/** The paper's Table 3.1. */
export const STUDY_A: Feature[] = [
  [5, 15],
  [25, 30],
  [20, 20],
  [30, 25],
  [15, 5],
].map((means, at) => ({
  name: `score${at + 1}`,
  type: 'continuous',
  lines: means.map((mean) => [mean, 0]),
}));

/** The paper's Table 3.5. */
export const STUDY_B: Feature[] = [
  {
    name: 'count1',
    type: 'count',
    lines: [
      [0.7, 1],
      [0.7, 0],
    ],
  },
  {
    name: 'count2',
    type: 'count',
    lines: [
      [3, 0],
      [3, -1],
    ],
  },
  {
    name: 'item1',
    type: 'binary',
    lines: [
      [-0.5, 1],
      [-0.5, 0],
    ],
  },
  {
    name: 'item2',
    type: 'binary',
    lines: [
      [0.5, 0],
      [0.5, -1],
    ],
  },
  {
    name: 'score1',
    type: 'continuous',
    lines: [
      [20, 0],
      [20, 0],
    ],
  },
  {
    name: 'score2',
    type: 'continuous',
    lines: [
      [5, 0],
      [5, 5],
    ],
  },
];

/** A value with this mean, whose correlation with the one before is `rho`. */
function drawNext(
  type: MeasureType,
  mean: number,
  before: { mean: number; value: number },
  rho: number,
  random: Random,
): number {
  const surprise = before.value - before.mean;
  if (type === 'continuous') {
    const value = random.normal(mean + rho * surprise, DEVIATION * Math.sqrt(1 - rho ** 2));
    return Math.round(value * 1000) / 1000;
  }
  if (type === 'count') {
    const kept = rho * Math.sqrt(mean / before.mean);
    return random.binomial(before.value, kept) + random.poisson(mean - kept * before.mean);
  }
  const ratio = Math.sqrt((mean * (1 - mean)) / (before.mean * (1 - before.mean)));
  return +(random.uniform() < mean + rho * ratio * surprise);
}

function drawCourse(
  { type, lines }: Feature,
  group: number,
  rho: number,
  random: Random,
): number[] {
  const inverseLink = { continuous: (value: number) => value, count: Math.exp, binary: logistic }[
    type
  ];
  let before = { mean: 0.5, value: 0 };
  return TIMES.map((time, step) => {
    const mean = inverseLink(lines[group][0] + lines[group][1] * time);
    before = { mean, value: drawNext(type, mean, before, step === 0 ? 0 : rho, random) };
    return before.value;
  });
}

/** `sizes` gives each class's subjects. The covariate `exposed` has nothing to do with class. */
export function simulateStudy(
  features: Feature[],
  sizes: number[],
  random: Random,
  rho = 0.3,
): Simulation {
  const groups = random.shuffle(sizes.flatMap((size, group) => indices(size).map(() => group)));
  const ids = groups.map((_, subject) => `P${subject + 1}`);
  const atEveryVisit = <Value>(values: Value[]) =>
    values.flatMap((value) => TIMES.map(() => value));
  const columns = [
    textColumn('patient', atEveryVisit(ids)),
    numberColumn(
      'years',
      ids.flatMap(() => TIMES),
    ),
    numberColumn('exposed', atEveryVisit(ids.map(() => random.integer(2)))),
    ...features.map((feature) =>
      numberColumn(
        feature.name,
        groups.flatMap((group) => drawCourse(feature, group, rho, random)),
      ),
    ),
  ];
  return {
    data: { shape: 'table', table: tableOf('simulated-visits.csv', columns), clinical: null },
    options: {
      subject: 'patient',
      time: 'years',
      value: features.map(({ name }) => name),
      covariates: ['exposed'],
    },
    truth: { groups: { ids, labels: groups.map((group) => group + 1) } },
  };
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  if (size === 'paper') return simulateStudy(STUDY_B, [250, 250], random);
  const quick = simulateStudy([STUDY_B[1], STUDY_B[2], STUDY_B[5]], [35, 25], random);
  return { ...quick, options: { ...quick.options, k: [1, 2], starts: 4 } };
}
