import { normalCdf, normalQuantile } from '@core/numeric/distributions';
import type { Random } from '@core/numeric/random';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot } from '@core/numeric/vector';
import { rowOf } from '@core/numeric/matrix';
import { curveTerms } from './basis';
import { covariatesOf, type Design, type Problem } from './design';
import type { Options } from './options';
import { interceptPosterior, type Regression } from './regression';

/** One normal of the mixture that describes a future measurement, in the analyst's units. */
export interface Component {
  weight: number;
  mean: number;
  deviation: number;
}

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

const UPPER_TAIL = 0.975;
const QUANTILE_TOLERANCE = 1e-3;
const MOST_STEPS = 60;

export function targetRow(
  design: Design,
  problem: Problem,
  subject: number,
  time: number,
): Float64Array {
  return Float64Array.from([...curveTerms(design.basis, time), ...covariatesOf(problem, subject)]);
}

/** A subject's measurement at the time of `row`, if it follows this regression. */
export function componentOf(
  { response }: Design,
  { means, visitCounts }: Problem,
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

function average(components: Component[], of: (component: Component) => number): number {
  let [total, weights] = [0, 0];
  for (const component of components) {
    total += component.weight * of(component);
    weights += component.weight;
  }
  return total / weights;
}

function chanceBelow(components: Component[], value: number): number {
  return average(components, ({ mean, deviation }) => normalCdf((value - mean) / deviation));
}

function densityAt(components: Component[], value: number): number {
  return average(
    components,
    ({ mean, deviation }) =>
      Math.exp(-0.5 * (LOG_TWO_PI + ((value - mean) / deviation) ** 2)) / deviation,
  );
}

/** Newton's method, kept inside a bracket that starts from Chebyshev's bound. */
function mixtureQuantile(components: Component[], centre: number, probability: number): number {
  const spread = Math.sqrt(
    average(components, ({ mean, deviation }) => (mean - centre) ** 2 + deviation ** 2),
  );
  const reach = spread / Math.sqrt(Math.min(probability, 1 - probability));
  let [low, high] = [centre - reach, centre + reach];
  let value = centre + spread * normalQuantile(probability);
  for (let step = 0; step < MOST_STEPS; step++) {
    const excess = chanceBelow(components, value) - probability;
    if (excess > 0) high = value;
    else low = value;
    const next = value - excess / densityAt(components, value);
    const isInside = next >= low && next <= high;
    if (Math.abs(excess) < QUANTILE_TOLERANCE) return isInside ? next : value;
    value = isInside ? next : (low + high) / 2;
  }
  return value;
}

export function forecastOf(
  components: Component[],
  time: number,
  { threshold, direction }: Threshold,
): Forecast {
  const centre = average(components, ({ mean }) => mean);
  const below = threshold === null ? null : chanceBelow(components, threshold);
  return {
    time,
    mean: centre,
    low: mixtureQuantile(components, centre, 1 - UPPER_TAIL),
    high: mixtureQuantile(components, centre, UPPER_TAIL),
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
