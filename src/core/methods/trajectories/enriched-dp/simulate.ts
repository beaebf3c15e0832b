import { simulatedVisits } from '@core/families/trajectories/covariate-classes';
import type { Simulation } from '@core/analysis/method';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

type MeanAndVariance = [number, number];

interface Subcluster {
  /** Of x1, x2 and x3. */
  chances: number[];
  x4: MeanAndVariance;
  x5: MeanAndVariance;
  /** The mean of x6 onwards. */
  rest: number;
}

interface Cluster {
  mean(time: number, x: number[]): number;
  subclusters: Subcluster[];
}

export interface Scenario {
  subjects: number;
  covariates: number;
  visits: [fewest: number, most: number];
  noiseVariance: number;
  interceptVariance: number;
  clusters: Cluster[];
}

const TARGET_TIME = 0.75;

const PAPER_CLUSTERS: Cluster[] = [
  {
    mean: (t, x) => 2 + 7 * t - 2 * x[0] - 0.5 + 2 * Math.cos(x[3]),
    subclusters: [
      { chances: [0.5, 0.75, 0.2], x4: [0, 1], x5: [Math.SQRT2, Math.SQRT2], rest: 0 },
      { chances: [0.3, 0.5, 0.5], x4: [0.5, 0.5], x5: [1, 2], rest: -0.5 },
      { chances: [0.5, 0.5, 0.8], x4: [0.5, 2], x5: [0, 1], rest: 0.5 },
    ],
  },
  {
    mean: (t, x) => 7 - 20 * (t - 0.4) ** 2 + 1.1 * x[1] - 0.8 * x[2] + 0.5 * x[3] ** 2,
    subclusters: [
      { chances: [0.75, 0.5, 0.35], x4: [2, 1], x5: [0, 1], rest: -0.5 },
      { chances: [0.5, 0.5, 0.5], x4: [1, 2], x5: [-1, 1], rest: 0.5 },
    ],
  },
  {
    mean: (t, x) => 6 - 8 * (t - 0.75) ** 2 - 3 * x[0] - x[3] + x[4],
    subclusters: [
      { chances: [0.75, 0.1, 0.3], x4: [0.5, 1.5], x5: [0, 1], rest: 0.5 },
      { chances: [0.5, 0.3, 0.5], x4: [-0.5, 1], x5: [0, 0.5], rest: -0.5 },
      { chances: [0.5, 0.7, 0.5], x4: [0, 2], x5: [-1, 2], rest: 0 },
    ],
  },
];

/** The paper's first scenario, with equal shares for the clusters and within them. */
export const PAPER_SCENARIO: Scenario = {
  subjects: 1000,
  covariates: 20,
  visits: [1, 5],
  noiseVariance: 1,
  interceptVariance: 0.15,
  clusters: PAPER_CLUSTERS,
};

const ONE_PROFILE = PAPER_CLUSTERS[0].subclusters.slice(0, 1);

export const ONE_CLUSTER: Cluster[] = [
  { mean: (t, x) => 2 + 7 * t - 2 * x[0], subclusters: ONE_PROFILE },
];

export const QUICK_SCENARIO: Scenario = {
  subjects: 60,
  covariates: 2,
  visits: [3, 6],
  noiseVariance: 0.25,
  interceptVariance: 0.15,
  clusters: [
    ...ONE_CLUSTER,
    { mean: (t, x) => 12 - 20 * (t - 0.4) ** 2 + x[1], subclusters: ONE_PROFILE },
    { mean: (t) => 1 - 4 * t, subclusters: ONE_PROFILE },
  ],
};

const rounded = (value: number): number => Math.round(value * 1e4) / 1e4;

function drawCovariates({ chances, x4, x5, rest }: Subcluster, count: number, random: Random) {
  const normals = [x4, x5, ...indices(Math.max(0, count - 5)).map(() => [rest, 1])];
  return [
    ...chances.map((chance) => +(random.uniform() < chance)),
    ...normals.map(([mean, variance]) => rounded(random.normal(mean, Math.sqrt(variance)))),
  ].slice(0, count);
}

/** `targets` are the subjects' values at the time of prediction, without noise. */
export function simulateScenario(
  scenario: Scenario,
  random: Random,
): Simulation & { targets: number[] } {
  const { clusters, visits } = scenario;
  const labels = indices(scenario.subjects).map(() => random.integer(clusters.length) + 1);
  const targets: number[] = [];
  const courses = labels.map((label) => {
    const { mean, subclusters } = clusters[label - 1];
    const subcluster = subclusters[random.integer(subclusters.length)];
    const covariates = drawCovariates(subcluster, scenario.covariates, random);
    const level = random.normal(0, Math.sqrt(scenario.interceptVariance));
    targets.push(mean(TARGET_TIME, covariates) + level);
    const count = visits[0] + random.integer(visits[1] - visits[0] + 1);
    const times = new Set(indices(count).map(() => rounded(random.uniform())));
    return [...times]
      .sort((a, b) => a - b)
      .map((time) => {
        const noise = random.normal(0, Math.sqrt(scenario.noiseVariance));
        return { time, value: rounded(mean(time, covariates) + level + noise), covariates };
      });
  });
  const simulation = simulatedVisits(courses, labels);
  return { ...simulation, options: { ...simulation.options, at: TARGET_TIME }, targets };
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  const isQuick = size === 'quick';
  const { data, options, truth } = simulateScenario(
    isQuick ? QUICK_SCENARIO : PAPER_SCENARIO,
    random,
  );
  const light = { chains: 2, sweeps: 200, burnIn: 0.5, knots: 5 };
  return { data, options: { ...options, threshold: 8, ...(isQuick && light) }, truth };
}
