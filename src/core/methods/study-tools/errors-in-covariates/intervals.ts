import { defineTask, type Context } from '@core/analysis/tasks';
import { Z_95 } from '@core/numeric/distributions';
import { indices, sortedQuantile } from '@core/numeric/vector';
import { EmpiricalLikelihood } from './empirical-likelihood';
import { combinedTerms, fitEstimator, fitNaive, type Estimator } from './estimators';
import { sampleOf, type Cohort, type Sample } from './sample';

export type Interval = [number, number];

export interface Plan {
  cohort: Cohort;
  estimators: Estimator[];
  /** The combined estimate, when each resample should also give its profile ratios there. */
  profiledAt: Float64Array | null;
}

export interface Resample {
  fits: Partial<Record<Estimator, Float64Array | null>>;
  /** By coefficient; null where the profile could not be found. */
  ratios: (number | null)[];
}

const BATCH = 40;
/** With a larger share of failed resamples, the rest say too little of the tails. */
export const MOST_FAILED = 0.1;
/** In log odds per SD: the first stride of a profile, its growth, and where it is given up. */
const STRIDE = { first: 0.05, growth: 1.4, furthest: 15 };
const BISECTIONS = 12;

export const waldInterval = (value: number, error: number): Interval => [
  value - Z_95 * error,
  value + Z_95 * error,
];

/** Walks one coefficient away from the maximum, giving twice the fall of the profile likelihood. */
function profiler(sample: Sample, maximum: Float64Array, held: number): (value: number) => number {
  const likelihood = new EmpiricalLikelihood(combinedTerms(sample));
  const top = likelihood.at(maximum);
  let latest = maximum;
  return (value) => {
    const found = likelihood.maximise(
      latest.map((one, at) => (at === held ? value : one)),
      held,
    );
    if (!found) return Infinity;
    latest = found.coefficients;
    return 2 * (top - found.value);
  };
}

/** An end is infinite when the likelihood never falls far enough. */
export function profileInterval(
  sample: Sample,
  maximum: Float64Array,
  held: number,
  cutoff: number,
): Interval {
  const end = (side: number) => {
    const fall = profiler(sample, maximum, held);
    const isInside = (distance: number) => fall(maximum[held] + side * distance) <= cutoff;
    let [inside, outside] = [0, STRIDE.first];
    while (isInside(outside)) {
      if (outside > STRIDE.furthest) return side * Infinity;
      [inside, outside] = [outside, outside * STRIDE.growth];
    }
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (inside + outside) / 2;
      if (isInside(middle)) inside = middle;
      else outside = middle;
    }
    return maximum[held] + side * outside;
  };
  return [end(-1), end(1)];
}

function refit({ estimators, profiledAt }: Plan, sample: Sample): Resample {
  const naive = fitNaive(sample);
  const fits: Resample['fits'] = {};
  for (const estimator of estimators)
    fits[estimator] = naive && fitEstimator(estimator, sample, naive);
  const { combined } = fits;
  const ratios = Array.from(profiledAt ?? [], (_, held) => {
    if (!profiledAt || !combined || held === 0) return null;
    const likelihood = new EmpiricalLikelihood(combinedTerms(sample));
    const profiled = likelihood.maximise(profiledAt, held);
    return profiled && Math.max(0, 2 * (likelihood.at(combined) - profiled.value));
  });
  return { fits, ratios };
}

const resampleBatch = defineTask(
  'errors-in-covariates/resamples',
  (plan: Plan, { count }: { key: string; count: number }, { random }) => {
    const people = indices(plan.cohort.signs.length);
    return indices(count).map(() =>
      refit(
        plan,
        sampleOf(
          plan.cohort,
          people.map(() => random.integer(people.length)),
        ),
      ),
    );
  },
);

/** Tasks of a few dozen each, so that progress is smooth and messages are few. */
export function batchesOf(total: number): { key: string; count: number }[] {
  return indices(Math.ceil(total / BATCH)).map((at) => ({
    key: String(at),
    count: Math.min(BATCH, total - at * BATCH),
  }));
}

export async function resample(plan: Plan, count: number, context: Context): Promise<Resample[]> {
  return (await context.map(resampleBatch, plan, batchesOf(count))).flat();
}

/** The value of rank share · (count + 1), so that 39 resamples give their extremes. */
function bootstrapQuantile(values: (number | null)[], share: number): number | null {
  const sorted = Float64Array.from(values.filter((value) => value !== null)).sort();
  if (sorted.length < (1 - MOST_FAILED) * values.length) return null;
  const position = (share * (sorted.length + 1) - 1) / (sorted.length - 1);
  return sortedQuantile(sorted, Math.max(0, Math.min(1, position)));
}

export function percentileInterval(
  resamples: Resample[],
  estimator: Estimator,
  at: number,
): Interval | null {
  const values = resamples.map(({ fits }) => fits[estimator]?.[at] ?? null);
  const [low, high] = [0.025, 0.975].map((share) => bootstrapQuantile(values, share));
  return low === null || high === null ? null : [low, high];
}

export function bootstrapCutoff(resamples: Resample[], at: number): number | null {
  return bootstrapQuantile(
    resamples.map(({ ratios }) => ratios[at] ?? null),
    0.95,
  );
}
