import type { EstimateFit, Estimate } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { chiSquaredTail, Z_95 } from '@core/numeric/distributions';
import { indices } from '@core/numeric/vector';
import { profileSlope, varyAssumption } from './curves';
import { EmpiricalLikelihood } from './empirical-likelihood';
import {
  combinedTerms,
  ESTIMATORS,
  fitEstimator,
  fitNaive,
  standardErrors,
  type Estimator,
} from './estimators';
import type { Input } from './input';
import {
  bootstrapCutoff,
  percentileInterval,
  profileInterval,
  resample,
  waldInterval,
  type Resample,
} from './intervals';
import { labelOf, logOddsRatio, oddsRatio } from './odds';
import type { Options } from './options';
import type { Details, Solution } from './result';
import { searchRoots } from './roots';
import { sampleOf, type Sample } from './sample';
import { warningsOf } from './warnings';

export const ESTIMATOR_IDS = Object.keys(ESTIMATORS) as Estimator[];

function combinedIntervals(
  sample: Sample,
  maximum: Float64Array,
  resamples: Resample[],
): Details['allIntervals'] {
  const errors = standardErrors('combined', sample, maximum);
  return indices(maximum.length)
    .slice(1)
    .map((at) => {
      const cutoff = bootstrapCutoff(resamples, at);
      return {
        percentile: percentileInterval(resamples, 'combined', at),
        'bootstrap-profile': cutoff === null ? null : profileInterval(sample, maximum, at, cutoff),
        profile: profileInterval(sample, maximum, at, Z_95 ** 2),
        wald: errors && waldInterval(maximum[at], errors[at]),
      };
    });
}

/** `resamples` is null for Wald intervals. */
function comparatorSolution(
  estimator: Estimator,
  sample: Sample,
  coefficients: Float64Array,
  resamples: Resample[] | null,
): Solution {
  const errors = resamples ? null : standardErrors(estimator, sample, coefficients);
  const intervals = indices(coefficients.length)
    .slice(1)
    .map((at) => {
      if (resamples) return percentileInterval(resamples, estimator, at);
      return errors && waldInterval(coefficients[at], errors[at]);
    });
  return { coefficients, intervalKind: resamples ? 'percentile' : 'wald', intervals };
}

function estimatesOf({ predictors }: Input, { solutions }: Details): Estimate[] {
  return ESTIMATOR_IDS.flatMap((estimator) => {
    const solution = solutions[estimator];
    if (!solution) return [];
    return predictors.flatMap((predictor, at) => {
      const [value, interval] = [solution.coefficients[at + 1], solution.intervals[at]];
      const on = (name: string, convert: typeof oddsRatio): Estimate => ({
        name: `${ESTIMATORS[estimator]}: ${name}`,
        value: convert(predictor, value),
        interval: interval && [convert(predictor, interval[0]), convert(predictor, interval[1])],
      });
      return [
        on(`odds ratio of ${labelOf(predictor)}`, oddsRatio),
        on(`coefficient of ${predictor.name}`, logOddsRatio),
      ];
    });
  });
}

export async function fitCorrections(
  input: Input,
  options: Options,
  context: Context,
): Promise<EstimateFit<null, Details>> {
  const sample = sampleOf(input);
  const naive = fitNaive(sample);
  if (!naive) throw new Error('The naive fit failed after the input was accepted.');
  const fits = ESTIMATOR_IDS.map((estimator) => fitEstimator(estimator, sample, naive));
  const maximum = fits[ESTIMATOR_IDS.indexOf('combined')];
  const roots = await searchRoots(
    sample,
    naive,
    options.starts,
    context.stage('Searching for roots', 0, 0.2),
  );
  // Sandwich errors would ignore that the error variance was itself estimated.
  const resampled: Estimator[] = input.evidence.variances.includes(null)
    ? ESTIMATOR_IDS.slice(1)
    : ['combined', 'calibration'];
  const plan = {
    cohort: input,
    estimators: resampled,
    profiledAt: options.interval === 'bootstrap-profile' ? maximum : null,
  };
  const resamples = await resample(
    plan,
    options.resamples,
    context.stage('Resampling people', 0.2, 0.95),
  );
  const allIntervals = maximum ? combinedIntervals(sample, maximum, resamples) : [];
  const solutionOf = (estimator: Estimator, coefficients: Float64Array): Solution => {
    if (estimator !== 'combined') {
      return comparatorSolution(
        estimator,
        sample,
        coefficients,
        resampled.includes(estimator) ? resamples : null,
      );
    }
    const intervalKind = allIntervals.every((kinds) => kinds[options.interval])
      ? options.interval
      : 'profile';
    return {
      coefficients,
      intervalKind,
      intervals: allIntervals.map((kinds) => kinds[intervalKind]),
    };
  };
  const solutions = ESTIMATOR_IDS.map((estimator, at) => [
    estimator,
    fits[at] && solutionOf(estimator, fits[at]),
  ]);
  const statistic = maximum
    ? -2 * new EmpiricalLikelihood(combinedTerms(sample)).at(maximum)
    : Infinity;
  const details: Details = {
    solutions: Object.fromEntries(solutions) as Details['solutions'],
    allIntervals,
    failedResamples: resamples.filter((one) => !one.fits.combined).length,
    agreement:
      statistic < Infinity ? { statistic, p: chiSquaredTail(statistic, naive.length) } : null,
    roots,
    profiles: input.evidence.markers === 1 ? profileSlope(sample, naive, roots) : null,
    assumptions: varyAssumption(sample, naive),
  };
  return {
    k: input.evidence.markers,
    converged: maximum !== null,
    warnings: warningsOf(input, options, details),
    estimates: estimatesOf(input, details),
    summary: {
      people: input.signs.length,
      roots: roots.length,
      failedResamples: details.failedResamples,
    },
    model: null,
    details,
  };
}
