// A proper distribution with a course's means and covariances: each value given the earlier ones is
// normal, negative binomial or Bernoulli around its best linear prediction. It scores and simulates.
import { normalCdf } from '@core/numeric/distributions';
import { LOG_TWO_PI, logGamma } from '@core/numeric/special';
import { overVisits, type SubjectView } from './course';

/** Linear predictions of counts and chances are held this share of their mean away from the limits. */
const MARGIN = 0.03;
const POISSON = 1 + 1e-5;
/** Up to here a product is quicker than log-gamma functions. */
const SMALL_COUNT = 30;

/** A Kalman filter. `next` is given each Pearson residual's forecast, and returns its value. */
export function walk(
  view: SubjectView,
  next: (step: number, expected: number, variance: number) => number,
): void {
  const { from, count, series, correlations } = view;
  let { level, cross, trend } = view.course;
  let ownLevel = 0;
  let ownTrend = 0;
  let previous = 0;
  for (let step = 0; step < count; step++) {
    const time = series.times[from + step];
    const carried = step > 0 ? correlations[series.lags[from + step]] : 0;
    const withLevel = level + cross * time;
    const withTrend = cross + trend * time;
    const expected = carried * previous + ownLevel + ownTrend * time;
    const variance =
      view.course.noise * (1 - carried * carried) + Math.max(0, withLevel + withTrend * time);
    previous = next(step, expected, variance);
    ownLevel += (withLevel * (previous - expected)) / variance;
    ownTrend += (withTrend * (previous - expected)) / variance;
    level -= (withLevel * withLevel) / variance;
    cross -= (withLevel * withTrend) / variance;
    trend -= (withTrend * withTrend) / variance;
  }
}

function forecastMean(view: SubjectView, step: number, expected: number): number {
  const { type } = view.series.measure;
  const mean = view.means[step];
  const linear = mean + view.deviations[step] * expected;
  if (type === 'continuous') return linear;
  return Math.max(
    MARGIN * mean,
    type === 'count' ? linear : Math.min(linear, 1 - MARGIN * (1 - mean)),
  );
}

/** Negative binomial, or all but Poisson when the Pearson residual's `variance` is 1 or less. */
function countLogDensity(count: number, mean: number, variance: number): number {
  const dispersion = Math.max(variance, POISSON);
  const size = mean / (dispersion - 1);
  const ofZero = -size * Math.log(dispersion);
  if (count === 0) return ofZero;
  const chance = 1 - 1 / dispersion;
  if (count > SMALL_COUNT) {
    const logWays = logGamma(count + size) - logGamma(size) - logGamma(count + 1);
    return ofZero + logWays + count * Math.log(chance);
  }
  let ratio = 1;
  for (let below = 0; below < count; below++) ratio *= (chance * (size + below)) / (below + 1);
  return ofZero + Math.log(ratio);
}

/** The value whose rank in its forecast distribution is that of the standard normal `z`. */
export function valueAtRank(
  view: SubjectView,
  step: number,
  expected: number,
  variance: number,
  z: number,
): number {
  const { type } = view.series.measure;
  const mean = forecastMean(view, step, expected);
  if (type === 'continuous') return mean + Math.sqrt(variance) * z;
  if (type === 'binary') return normalCdf(z) > 1 - mean ? 1 : 0;
  let left = Math.min(normalCdf(z), 1 - 1e-6);
  let count = 0;
  while ((left -= Math.exp(countLogDensity(count, mean, variance))) > 0) count++;
  return count;
}

/** Of the subject that is loaded. */
export function logDensity(view: SubjectView): number {
  const { measure, values } = view.series;
  if (measure.type === 'continuous') {
    const distance = overVisits(view, view.residuals, view.weighted);
    return -(distance + view.logDeterminant() + view.count * LOG_TWO_PI) / 2;
  }
  let total = 0;
  walk(view, (step, expected, variance) => {
    const value = values[view.from + step];
    const mean = forecastMean(view, step, expected);
    if (measure.type === 'count') total += countLogDensity(value, mean, variance);
    else total += Math.log(value === 1 ? mean : 1 - mean);
    return view.residuals[step];
  });
  return total;
}
