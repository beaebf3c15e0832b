import { counted, formatCount, formatNumber, listed } from '@core/data/text';
import type { Input } from './input';
import { oddsRatio, stateInterval } from './odds';
import { INTERVAL_KINDS } from './options';
import type { Result } from './result';
import type { Solution } from './solutions';

export function describePeople({ signs, event }: Input): string {
  const events = signs.filter((sign) => sign > 0).length;
  return `${counted(signs.length, 'person', 'people')}, ${formatCount(events)} of them with ${event}`;
}

export function finding({ input, fit }: Result): string {
  const { naive, combined } = fit.details.solutions;
  const clauses = input.predictors.slice(0, input.evidence.markers).map((predictor, at) => {
    const state = (solution: Solution | null) =>
      solution
        ? `${formatNumber(oddsRatio(predictor, solution.coefficients[at + 1]))} (95% interval ${stateInterval(predictor, solution.intervals[at])})`
        : 'undetermined';
    const per = predictor.step === 1 ? 'unit' : `${predictor.step} units`;
    return `per ${per} of ${predictor.name} is ${state(combined)} after correction for measurement error, and ${state(naive)} without it`;
  });
  return `The odds ratio for ${input.event} ${clauses.join('; that ')}.`;
}

export function methodsParagraph({ input, fit, options }: Result): string {
  const { predictors, evidence } = input;
  const { solutions, roots, failedResamples, isConditionalOnly } = fit.details;
  const isCurrent = isConditionalOnly !== undefined;
  const kind = solutions.combined?.intervalKind ?? options.interval;
  const isResampled = ['percentile', 'bootstrap-profile'].includes(kind);
  const estimated = `variance estimated from repeats, ${isResampled ? 'anew in each resample' : isCurrent ? 'with its uncertainty carried into the intervals' : 'and then taken as known'}`;
  const errors = evidence.variances.map((variance, at) => {
    const { name, scale } = predictors[at];
    return `${name} (${variance === null ? estimated : `variance ${formatNumber(variance * scale ** 2)} per measurement`})`;
  });
  const resampling = isResampled
    ? ` (${formatCount(options.resamples)} resamples, of which ${failedResamples} failed)`
    : '';
  const correlations = evidence.correlations
    ? `were set to ${listed(evidence.correlations.map(String), 6)}`
    : 'were estimated from repeats on shared occasions, and otherwise taken as zero';
  return [
    `Logistic regression was fitted to ${describePeople(input)}${options.covariates.length > 0 ? `, adjusting for ${listed(options.covariates, 25)}` : ''}.`,
    `It was corrected for additive normal measurement error, independent of the true level and the outcome, in ${listed(errors)}.`,
    evidence.markers > 1 && `Correlations between errors ${correlations}.`,
    isConditionalOnly
      ? 'The estimate is the root of the conditional score, since its combination with the weighted-correction estimating function by maximum empirical likelihood (Chen, 2009) did not converge.'
      : 'The conditional score and the weighted-correction estimating function were combined by maximum empirical likelihood (Chen, 2009), starting from the uncorrected fit.',
    `Its 95% intervals were of the ${kind === 'wald' ? 'Wald' : INTERVAL_KINDS[kind].toLowerCase()} kind${resampling}.`,
    isCurrent &&
      kind !== 'percentile' &&
      'They were built on the conditional score alone, and widened for its distance from the estimate.',
    `A search from ${counted(options.starts, 'random start')} found ${counted(roots.length, 'root')} of the conditional score.`,
  ]
    .filter(Boolean)
    .join(' ');
}
