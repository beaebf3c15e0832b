import {
  centralInterval,
  chanceBelow,
  mixtureMean,
  type Component,
} from '@core/models/normal-mixture';
import type { Random } from '@core/numeric/random';
import { dot } from '@core/numeric/vector';
import { rowOf } from '@core/numeric/matrix';
import { curveTerms } from './basis';
import { covariatesOf, type Design, type SubjectTerms } from './design';
import type { Options } from './options';
import { interceptPosterior, type Regression } from './regression';

export interface Forecast {
  time: number;
  mean: number;
  /** A 95% interval for a measurement taken then. */
  low: number;
  high: number;
  /** Of a measurement at or beyond the threshold; null without one. */
  chance: number | null;
}

export type Threshold = Pick<Options, 'threshold' | 'direction'>;

export function targetRow(
  design: Design,
  problem: SubjectTerms,
  subject: number,
  time: number,
): Float64Array {
  return Float64Array.from([...curveTerms(design.basis, time), ...covariatesOf(problem, subject)]);
}

/** A subject's measurement at the time of `row`, if it follows this regression. */
export function componentOf(
  { response }: Design,
  { means, visitCounts }: SubjectTerms,
  { subject, row }: { subject: number; row: Float64Array },
  { coefficients, noise }: Regression,
  interceptVariance: number,
): Omit<Component, 'weight'> {
  const own = rowOf(means, subject);
  const residual = own[coefficients.length] - dot(coefficients, own);
  const intercept = interceptPosterior(visitCounts[subject], residual, noise, interceptVariance);
  return {
    mean: response.centre + response.scale * (dot(coefficients, row) + intercept.mean),
    deviation: response.scale * Math.sqrt(noise + intercept.variance),
  };
}

export function forecastOf(
  components: Component[],
  time: number,
  { threshold, direction }: Threshold,
): Forecast {
  const [low, high] = centralInterval(components);
  const below = threshold === null ? null : chanceBelow(components, threshold);
  return {
    time,
    mean: mixtureMean(components),
    low,
    high,
    chance: below === null || direction === 'below' ? below : 1 - below,
  };
}

/** Imputes one measurement, and says whether it reaches the threshold. */
export function drawCrossing(
  components: Component[],
  threshold: number,
  direction: Options['direction'],
  random: Random,
): boolean {
  const { mean, deviation } =
    components[random.categorical(components.map(({ weight }) => weight))];
  const value = random.normal(mean, deviation);
  return direction === 'above' ? value >= threshold : value <= threshold;
}

/** The further columns of assignments.csv. */
export function forecastColumns(forecasts: Forecast[]): Record<string, (number | null)[]> {
  return {
    predictedAt: forecasts.map(({ time }) => time),
    predicted: forecasts.map(({ mean }) => mean),
    predictedLow: forecasts.map(({ low }) => low),
    predictedHigh: forecasts.map(({ high }) => high),
    ...(forecasts[0].chance !== null && { thresholdChance: forecasts.map(({ chance }) => chance) }),
  };
}
