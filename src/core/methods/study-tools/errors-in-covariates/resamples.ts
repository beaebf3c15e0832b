import { defineResampling } from '@core/analysis/resampling';
import { calibrationShortfall, fitEstimator, fitNaive, type Estimator } from './estimators';
import { Profile } from './profile';
import { sampleOf, type Cohort, type Sample } from './sample';

export interface Plan {
  cohort: Cohort;
  estimators: Estimator[];
  /** The profile's peak, when each resample should also give its ratios there. */
  profiledAt: Float64Array | null;
}

export interface Resample {
  fits: Partial<Record<Estimator, Float64Array | null>>;
  /** The factor by which regression calibration may understate the slopes. */
  shortfall: number;
  /** By coefficient; infinite where the profile could not be found, which can only widen. */
  ratios: number[];
}

/** Tasks of a few dozen fits each, so that progress is smooth and messages are few. */
export const BATCH = 40;
/** With a larger share of failed resamples, the rest say too little of the tails. */
const MOST_FAILED = 0.1;

function refit({ estimators, profiledAt }: Plan, sample: Sample): Resample {
  const naive = fitNaive(sample);
  const fits: Resample['fits'] = {};
  for (const estimator of estimators)
    fits[estimator] = naive && fitEstimator(estimator, sample, naive);
  const ratios = Array.from(profiledAt ?? [], (_, held) => {
    const profiled = profiledAt && held > 0 && new Profile(sample).at(profiledAt, held);
    return profiled ? -2 * profiled.value : Infinity;
  });
  const shortfall = fits.calibration ? calibrationShortfall(sample, fits.calibration) : 1;
  return { fits, shortfall, ratios };
}

/** A failed fit stays in the list, as a null among its `fits`. */
export const resample = defineResampling(
  'errors-in-covariates/resamples',
  (plan: Plan, random) =>
    refit(plan, sampleOf(plan.cohort, random.resample(plan.cohort.signs.length))),
  BATCH,
);

/** The value that one in `oneIn` exceeds, by rank among count + 1: 39 resamples give their extreme. */
function upperLimit(values: number[], oneIn: number): number {
  const rank = Math.max(1, Math.floor((values.length + 1) / oneIn));
  return Float64Array.from(values).sort()[values.length - rank];
}

/** Where the conditional score has no sound root, the combined likelihood's peak is a false one. */
export const hasFailed = ({ fits }: Resample, estimator: Estimator): boolean =>
  !fits[estimator] || (estimator === 'combined' && !fits.conditional);

/** Regression calibration's also reaches as far as its slopes would without their shortfall. */
export function percentileInterval(
  resamples: Resample[],
  estimator: Estimator,
  at: number,
): [number, number] | null {
  const failed = resamples.filter((one) => hasFailed(one, estimator)).length;
  if (resamples.length === 0 || failed > MOST_FAILED * resamples.length) return null;
  const reaches = resamples.flatMap(({ fits, shortfall }) => {
    const value = fits[estimator]?.[at];
    if (value === undefined) return [];
    return [estimator === 'calibration' && value !== 0 ? [value, value * shortfall] : [value]];
  });
  const end = (side: number) => {
    const furthest = reaches.map((reach) => Math.max(...reach.map((value) => side * value)));
    return side * upperLimit(furthest, 40);
  };
  return [end(-1), end(1)];
}

export function bootstrapCutoff(resamples: Resample[], at: number): number | null {
  const ratios = resamples.map((one) => one.ratios[at] ?? Infinity);
  const cutoff = upperLimit(ratios, 20);
  return Number.isFinite(cutoff) ? cutoff : null;
}
