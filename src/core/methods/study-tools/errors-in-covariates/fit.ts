import type { EstimateFit, Estimate } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { chiSquaredTail } from '@core/numeric/distributions';
import { profileSlope, varyAssumption } from './curves';
import { EmpiricalLikelihood } from './empirical-likelihood';
import { combinedTerms, ESTIMATOR_IDS, ESTIMATORS, fitNaive } from './estimators';
import type { Input } from './input';
import { labelOf, logOddsRatio, oddsRatio } from './odds';
import type { Options } from './options';
import type { Details } from './result';
import { searchRoots } from './roots';
import { sampleOf } from './sample';
import { solveAll } from './solutions';
import { warningsOf } from './warnings';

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
  const roots = await searchRoots(
    sample,
    naive,
    options.starts,
    context.stage('Searching for roots', 0, 0.2),
  );
  const solved = await solveAll(
    input,
    naive,
    options,
    context.stage('Resampling people', 0.2, 0.95),
  );
  const { combined } = solved.solutions;
  const statistic =
    combined && !solved.isConditionalOnly
      ? -2 * new EmpiricalLikelihood(combinedTerms(sample)).at(combined.coefficients)
      : Infinity;
  const details: Details = {
    ...solved,
    agreement:
      statistic < Infinity ? { statistic, p: chiSquaredTail(statistic, naive.length) } : null,
    roots,
    profiles: input.evidence.markers === 1 ? profileSlope(sample, naive, roots) : null,
    assumptions: varyAssumption(sample, naive),
  };
  return {
    k: input.evidence.markers,
    converged: combined !== null,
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
