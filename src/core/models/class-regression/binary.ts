import { exponentiateInPlace } from '../../numeric/exponentiate';
import { mean } from '../../numeric/vector';
import type { ErrorModel } from './regression';

/** On the log-odds scale. Without it, classes that separate the outcome would go to infinity. */
const PRIOR_DEVIATION = 2.5;

/** The curvature of the tightest parabola over ln(1 + eᶻ) at z, where `chance` is logistic(z). */
export function logisticCurvature(z: number, chance: number): number {
  return Math.abs(z) < 1e-4 ? 0.25 : (chance - 0.5) / z;
}

/** Logistic regression of values that are 0 or 1. */
export function binaryErrors(values: Float64Array): ErrorModel {
  const share = mean(values);
  const precision = PRIOR_DEVIATION ** -2;
  return {
    start: { location: Math.log(share / (1 - share)), shape: [] },
    prior: { betweenClasses: precision, effects: precision },
    monotone: true,
    setLikelihoods({ locations, likelihoods }) {
      for (let cell = 0; cell < locations.length; cell++) {
        likelihoods[cell] = (1 - 2 * values[cell % values.length]) * locations[cell];
      }
      exponentiateInPlace(likelihoods);
      for (let cell = 0; cell < locations.length; cell++)
        likelihoods[cell] = 1 / (1 + likelihoods[cell]);
    },
    linearise({ locations, likelihoods, slopes, curvatures }, _shape, memberships) {
      for (let cell = 0; cell < locations.length; cell++) {
        const value = values[cell % values.length];
        const chance = value === 1 ? likelihoods[cell] : 1 - likelihoods[cell];
        slopes[cell] = memberships[cell] * (value - chance);
        curvatures[cell] = memberships[cell] * logisticCurvature(locations[cell], chance);
      }
    },
  };
}
