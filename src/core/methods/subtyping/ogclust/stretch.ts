import { defineTask } from '@core/analysis/tasks';
import { fitOnFeatures, type MultinomialFit } from '@core/models/multinomial/fit';
import type { MultinomialModel } from '@core/models/multinomial/model';
import { searchLimits, withMixture, type Mixture, type Standing, type Study } from './mixture';
import { fitFromStarts } from './starts';

/** A few neighbouring penalties, for one number of subtypes and one weighting of the samples. */
export interface Stretch {
  key: string;
  k: number;
  weights: Float64Array;
  /** Strongest first. */
  lambdas: number[];
  mixing: number;
  /** The fit at the end of the stretch before. */
  earlier: MultinomialModel | null;
  refit: boolean;
}

export interface Trial extends Standing {
  fit: MultinomialFit;
  gains: Float64Array;
  places: Float64Array;
}

export interface PathPoint {
  penalised: Trial;
  refitted: Trial | null;
}

/** With fewer samples than this per coefficient, an unpenalised fit only learns noise. */
const SAMPLES_PER_COEFFICIENT = 4;

function trialOf(mixture: Mixture, fit: MultinomialFit): Trial {
  const [gains, places] = [mixture.heldOutGains(), mixture.heldOutPlaces(fit)];
  return { fit, gains, places, ...mixture.standing() };
}

function pointOf(mixture: Mixture, fit: MultinomialFit, refit: boolean): PathPoint {
  const { cohort, options } = mixture.study;
  const penalised = trialOf(mixture, fit);
  const coefficients = fit.features.length * (mixture.k - 1);
  const feasible =
    options.refit === 'always' || coefficients * SAMPLES_PER_COEFFICIENT <= cohort.ids.length;
  if (!refit || !feasible) return { penalised, refitted: null };
  return { penalised, refitted: trialOf(mixture, mixture.refit(fit, searchLimits(options))) };
}

/**
 * Works from the weakest penalty to the strongest. Under a strong penalty subtypes merge, and a
 * fit that started there could not part them again.
 */
export const fitStretch = defineTask(
  'ogclust/stretch',
  (study: Study, stretch: Stretch, { random }): PathPoint[] =>
    withMixture(study, stretch, stretch.weights, (mixture) => {
      const limits = searchLimits(study.options);
      const [weakest, ...stronger] = stretch.lambdas
        .toReversed()
        .map((lambda) => ({ lambda, mixing: stretch.mixing }));
      let fit = fitFromStarts(mixture, weakest, stretch.earlier, random);
      const points = [pointOf(mixture, fit, stretch.refit)];
      for (const strength of stronger) {
        fit = fitOnFeatures(mixture.penalised(strength), fit, limits);
        points.unshift(pointOf(mixture, fit, stretch.refit));
      }
      return points;
    }),
);
