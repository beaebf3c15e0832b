import { numberedIds } from '@core/analysis/simulated';
import { simulatedVisits } from '@core/families/trajectories/covariate-classes';
import type { Simulation } from '@core/analysis/method';

import type { Random } from '@core/numeric/random';
import { dot, indices } from '@core/numeric/vector';

export interface Experiment {
  /** Subjects in each of the paper's first two or three clusters. */
  sizes: number[];
  covariates: number;
  randomCovariates: number;
  correlation: number;
}

/** The intercept comes first; later covariates have no effect. */
const CLUSTERS = [
  { coefficients: [2, 1.5, 0, 1.8, 2], deviations: [0.5, 1, 0.8] },
  { coefficients: [-2, -1.5, 0, -1.8, -2], deviations: [0.5, 0.8, 1] },
  { coefficients: [22, 2, 0, -2, 1], deviations: [0.5, 0.5, 0.7] },
];
const VISITS = 3;
const NOISE = 0.1;

function drawCovariates({ covariates, correlation }: Experiment, random: Random): number[] {
  let latest = random.normal();
  return indices(covariates).map(() => {
    latest = correlation * latest + Math.sqrt(1 - correlation ** 2) * random.normal();
    return 1 + 0.5 * latest;
  });
}

/** Experiments 1 and 2 of the paper's section 4.3. */
export function simulateExperiment(experiment: Experiment, random: Random): Simulation {
  const labels = experiment.sizes.flatMap((size, at) => new Array<number>(size).fill(at + 1));
  const courses = labels.map((label) => {
    const { coefficients, deviations } = CLUSTERS[label - 1];
    const effects = deviations.map((deviation) => random.normal(0, deviation));
    return indices(VISITS).map((time) => {
      const covariates = drawCovariates(experiment, random);
      const terms = [1, ...covariates];
      const value = random.normal(dot(coefficients, terms) + dot(effects, terms), NOISE);
      return { time, value, covariates };
    });
  });
  const { data, options, truth } = simulatedVisits(courses, labels);
  const randomCovariates = numberedIds('x', experiment.randomCovariates);
  return {
    data,
    options: { ...options, random: 'intercept', randomCovariates },
    truth: { ...truth, features: ['x1', 'x3', 'x4'] },
  };
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  if (size === 'paper') {
    return simulateExperiment(
      { sizes: [100, 50], covariates: 50, randomCovariates: 10, correlation: 0 },
      random,
    );
  }
  const simulation = simulateExperiment(
    { sizes: [40, 30], covariates: 8, randomCovariates: 3, correlation: 0 },
    random,
  );
  return { ...simulation, options: { ...simulation.options, k: [1, 3], starts: 2 } };
}
