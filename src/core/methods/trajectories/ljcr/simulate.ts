import type { Simulation } from '@core/analysis/method';
import { simulatedVisits } from '@core/families/trajectories/covariate-classes';
import type { Random } from '@core/numeric/random';
import { dot, indices } from '@core/numeric/vector';

/** The paper leaves its times, shares and variances unstated; these stand in for them. */
export const SUBSTITUTE = {
  subjects: 400,
  covariates: 100,
  classes: 3,
  visits: 10,
  markers: 5,
  shift: 0,
};

/** The Cholesky factor of D = [[1, 0.2], [0.2, 0.5]]. */
const SLOPE_FROM_LEVEL = 0.2;
const SLOPE_OWN = Math.sqrt(0.5 - SLOPE_FROM_LEVEL ** 2);

type Experiment = typeof SUBSTITUTE;

/** Classes × covariates. */
export function drawCoefficients({ classes, covariates }: Experiment, random: Random): number[][] {
  return indices(classes).map(() => indices(covariates).map(() => random.normal()));
}

/** Each class has its own `markers` covariates raised by `shift`. */
export function simulateCohort(
  experiment: Experiment,
  coefficients: number[][],
  random: Random,
): Simulation {
  const { subjects, covariates: width, classes, visits, markers, shift } = experiment;
  const labels = indices(subjects).map(() => random.integer(classes) + 1);
  const courses = labels.map((label) => {
    const level = random.normal();
    const slope = SLOPE_FROM_LEVEL * level + SLOPE_OWN * random.normal();
    return indices(visits).map((visit) => {
      const time = visit / (visits - 1);
      const covariates = indices(width).map((at) =>
        random.normal(Math.floor(at / markers) === label - 1 ? shift : 0),
      );
      return {
        time,
        covariates,
        value: random.normal(dot(coefficients[label - 1], covariates) + level + slope * time),
      };
    });
  });
  return simulatedVisits(courses, labels);
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  const quick = { subjects: 60, covariates: 6, classes: 2, visits: 5, markers: 2 };
  const experiment = { ...SUBSTITUTE, shift: 2, ...(size === 'quick' && quick) };
  const simulation = simulateCohort(experiment, drawCoefficients(experiment, random), random);
  return size === 'paper'
    ? simulation
    : { ...simulation, options: { ...simulation.options, k: [1, 3], starts: 2 } };
}
