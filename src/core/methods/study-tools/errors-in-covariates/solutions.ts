import type { Context } from '@core/analysis/tasks';
import { indices } from '@core/numeric/vector';
import { ESTIMATOR_IDS, fitEstimator, type Estimator } from './estimators';
import {
  intervalsOf,
  isLopsided,
  profileIntervals,
  type Basis,
  type Interval,
  type Intervals,
} from './intervals';
import type { IntervalKind, Options } from './options';
import { Profile } from './profile';
import { hasFailed, resample } from './resamples';
import { sampleOf, type Cohort } from './sample';

/** On the standardised scale. Lists by predictor leave out the intercept. */
export interface Solution {
  coefficients: Float64Array;
  intervalKind: IntervalKind;
  intervals: Intervals;
}

export interface Solutions {
  /** Null where an estimator failed. */
  solutions: Record<Estimator, Solution | null>;
  /** Of the combined estimate, by predictor. */
  allIntervals: Record<IntervalKind, Interval | null>[];
  failedResamples: number;
  /** Whether the conditional score stands for the combination. Absent from older saved results. */
  isConditionalOnly?: boolean;
}

const byEstimator = <Value>(valueOf: (estimator: Estimator) => Value) =>
  Object.fromEntries(ESTIMATOR_IDS.map((id) => [id, valueOf(id)])) as Record<Estimator, Value>;

const isEstimated = ({ evidence }: Cohort): boolean => evidence.variances.includes(null);

/** The kinds of interval that each estimator may have, in order of preference. */
function kindsOf(basis: Basis, chosen: IntervalKind): Record<Estimator, IntervalKind[]> {
  const kinds: IntervalKind[] = isLopsided(basis) ? ['profile'] : ['wald'];
  const ofRoot: IntervalKind[] = isEstimated(basis.cohort) ? ['percentile', ...kinds] : kinds;
  return {
    naive: ['wald'],
    combined: [chosen, 'profile'],
    conditional: ofRoot,
    weighted: ofRoot,
    calibration: ['percentile'],
    huangWang: kinds,
  };
}

function combinedIntervals(basis: Basis): Solutions['allIntervals'] {
  const of = (kind: IntervalKind) => intervalsOf('combined', kind, basis);
  const [percentile, calibrated] = [of('percentile'), of('bootstrap-profile')];
  const [profile, wald] = [of('profile'), of('wald')];
  return indices(profile.length).map((at) => ({
    percentile: percentile[at],
    'bootstrap-profile': calibrated[at],
    profile: profile[at],
    wald: wald[at],
  }));
}

/** Every estimate, with the first of its kinds of interval that every predictor has. */
export async function solveAll(
  cohort: Cohort,
  naive: Float64Array,
  options: Pick<Options, 'interval' | 'resamples'>,
  context: Context,
): Promise<Solutions> {
  const sample = sampleOf(cohort);
  const fits = byEstimator((estimator) => fitEstimator(estimator, sample, naive));
  const peak = new Profile(sample).peak(naive);
  const estimators: Estimator[] = ['combined', 'conditional', 'calibration'];
  if (isEstimated(cohort)) estimators.push('weighted');
  const plan = {
    cohort,
    estimators,
    profiledAt: options.interval === 'bootstrap-profile' && peak ? peak.coefficients : null,
  };
  const resamples = await resample(plan, options.resamples, context);
  const profiles = profileIntervals(cohort, sample, peak, resamples);
  const basis = { cohort, sample, fits, resamples, profiles };
  const kinds = kindsOf(basis, options.interval);
  const solutions = byEstimator((estimator) => {
    const coefficients = fits[estimator];
    if (!coefficients) return null;
    for (const intervalKind of kinds[estimator]) {
      const intervals = intervalsOf(estimator, intervalKind, basis);
      if (intervals.every(Boolean)) return { coefficients, intervalKind, intervals };
    }
    const intervals = indices(naive.length - 1).map(() => null);
    return { coefficients, intervalKind: kinds[estimator][0], intervals };
  });
  return {
    solutions,
    allIntervals: fits.combined ? combinedIntervals(basis) : [],
    failedResamples: resamples.filter((one) => hasFailed(one, 'combined')).length,
    isConditionalOnly: fits.combined?.every((one, at) => one === fits.conditional?.[at]) ?? false,
  };
}
