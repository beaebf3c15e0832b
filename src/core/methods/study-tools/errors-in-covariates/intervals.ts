import { Z_95 } from '@core/numeric/distributions';
import { indices } from '@core/numeric/vector';
import type { Maximum } from './empirical-likelihood';
import { CONDITIONAL, WEIGHTED } from './equations';
import type { Estimator } from './estimators';
import type { IntervalKind } from './options';
import { Profile } from './profile';
import { bootstrapCutoff, percentileInterval, type Resample } from './resamples';
import type { Cohort, Sample } from './sample';
import { fullSandwich, knownErrorSandwich, naiveErrors } from './standard-errors';

export type Interval = [number, number];

/** By predictor, without the intercept; null where withheld. */
export type Intervals = (Interval | null)[];

/** What the intervals are made from. */
export interface Basis {
  cohort: Cohort;
  sample: Sample;
  fits: Record<Estimator, Float64Array | null>;
  resamples: Resample[];
  /** The conditional score's own, with each cutoff. */
  profiles: Record<'profile' | 'bootstrap-profile', Intervals>;
}

/**
 * Where the profile is longer than the Wald interval by more than this, the likelihood is lopsided.
 * Wald intervals of steep slopes then fall short: 88% for the weighted correction at 200 people.
 */
const MOST_LOPSIDED = 1.1;

export const waldInterval = (value: number, error: number): Interval => [
  value - Z_95 * error,
  value + Z_95 * error,
];

const predictorsOf = ({ design }: Sample): number[] => indices(design.columns).slice(1);

function standardErrors(
  estimator: Estimator,
  coefficients: Float64Array,
  { cohort, sample, fits }: Basis,
): number[] | null {
  if (estimator === 'naive') return naiveErrors(sample, coefficients);
  if (estimator === 'calibration') return null;
  if (estimator === 'weighted') return fullSandwich(WEIGHTED, cohort, coefficients);
  // The conditional score is nearly efficient, so another estimate's mean squared error is the
  // score's plus that of their difference (Hausman's argument).
  const { conditional } = fits;
  const errors = conditional && fullSandwich(CONDITIONAL, cohort, conditional);
  return errors && errors.map((error, at) => Math.hypot(error, coefficients[at] - conditional[at]));
}

/** The χ² cutoff, raised by the share of variance that comes from estimating the error. */
function profileCutoff(cohort: Cohort, sample: Sample, peak: Maximum, at: number): number | null {
  if (cohort.evidence.degrees.values.every((degree) => degree === 0)) return Z_95 ** 2;
  const full = fullSandwich(CONDITIONAL, cohort, peak.coefficients);
  const known = knownErrorSandwich(CONDITIONAL, sample, peak.coefficients);
  return full && known && (Z_95 * Math.max(1, full[at] / known[at])) ** 2;
}

export function profileIntervals(
  cohort: Cohort,
  sample: Sample,
  peak: Maximum | null,
  resamples: Resample[],
): Basis['profiles'] {
  const cutAt = (cutoffOf: (peak: Maximum, at: number) => number | null) =>
    predictorsOf(sample).map((at) => {
      const cutoff = peak && cutoffOf(peak, at);
      return peak && cutoff !== null ? new Profile(sample).interval(peak, at, cutoff) : null;
    });
  return {
    profile: cutAt((top, at) => profileCutoff(cohort, sample, top, at)),
    'bootstrap-profile': cutAt((_, at) => bootstrapCutoff(resamples, at)),
  };
}

export function intervalsOf(estimator: Estimator, kind: IntervalKind, basis: Basis): Intervals {
  const coefficients = basis.fits[estimator];
  const predictors = predictorsOf(basis.sample);
  if (!coefficients) return predictors.map(() => null);
  if (kind === 'percentile')
    return predictors.map((at) => percentileInterval(basis.resamples, estimator, at));
  if (kind === 'wald') {
    const errors = standardErrors(estimator, coefficients, basis);
    return predictors.map((at) => errors && waldInterval(coefficients[at], errors[at]));
  }
  return predictors.map((at) => {
    const ends = basis.profiles[kind][at - 1];
    return ends && [Math.min(ends[0], coefficients[at]), Math.max(ends[1], coefficients[at])];
  });
}

export function isLopsided(basis: Basis): boolean {
  return intervalsOf('conditional', 'wald', basis).some((wald, at) => {
    const profile = basis.profiles.profile[at];
    return !wald || !profile || profile[1] - profile[0] > MOST_LOPSIDED * (wald[1] - wald[0]);
  });
}
