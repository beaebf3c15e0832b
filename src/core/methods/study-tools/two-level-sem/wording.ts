import { counted, formatCount, formatNumber, listed } from '@core/data/text';
import { isClear } from './diagrams';
import { AVERAGED } from './estimate';
import type { Result } from './fit';
import { PATH_POINTS } from './path-sampling';

/** Kass and Raftery's bar for strong evidence. */
const STRONG_BIC = 6;

export function describeComparison({ fit }: Result): string {
  const [two, one] = fit.details.comparison;
  if (!one) return '';
  const gap = Math.abs(two.bic - one.bic);
  const noise = 2 * Math.hypot(two.likelihood.error, one.likelihood.error);
  if (gap < STRONG_BIC + 2 * noise)
    return 'BIC does not clearly choose between models with and without stable differences between people.';
  return `The model ${two.bic < one.bic ? 'with' : 'without'} stable differences between people fits better (BIC lower by ${formatCount(Math.round(gap))}).`;
}

function describeEffect({ input: study, fit }: Result, source: string, target: string): string {
  const own = fit.details.coefficients.filter(
    (one) => one.role === 'effect' && one.source === source && one.target === target,
  );
  const clear = own.filter(isClear);
  if (clear.length === 0) return `${source} has no clear link with ${target}`;
  const rising = clear.filter(({ value }) => value > 0).length;
  if (rising > 0 && rising < clear.length)
    return `the link of ${source} with ${target} changes direction between waves`;
  const when =
    clear.length === own.length
      ? 'every wave'
      : listed(clear.map(({ wave }) => study.waves[wave ?? 0]));
  const sizes = listed(clear.map(({ value }) => formatNumber(value, 2)));
  return `higher ${source} goes with ${rising > 0 ? 'higher' : 'lower'} ${target} at ${when} (${sizes} per unit)`;
}

export function finding(result: Result): string {
  const { input: study, fit, options } = result;
  if (fit.details.coefficients.every(({ error }) => error === null)) {
    return 'These data do not pin down the model, so nothing can be said about the effects. A simpler model may be within their reach.';
  }
  const links = study.traits
    .filter(({ isOutcome }) => isOutcome)
    .flatMap((outcome) =>
      study.traits
        .filter(({ isOutcome }) => !isOutcome)
        .map(({ name }) => describeEffect(result, name, outcome.name)),
    );
  return [
    `Apart from stable differences between people, ${links.join('; ')}.`,
    options.terms !== 'linear' &&
      'These are the slopes at average trait levels; see the products or squares for other levels.',
    describeComparison(result),
  ]
    .filter(Boolean)
    .join(' ');
}

const NONLINEAR = {
  linear: [],
  products: ['their products'],
  squares: ['their squares'],
  both: ['their products and squares'],
};

export function methodsParagraph({ input: study, fit, options }: Result): string {
  const { simulated, trace, coefficients, freelyCorrelated } = fit.details;
  const quoted = (items: number[]) =>
    listed(
      items.map((item) => study.items[item].name),
      20,
    );
  const ordinal = study.items.filter(({ cuts }) => cuts.length > 0).length;
  const carried = options.laggedPredictors ? 'all traits' : 'the outcome';
  const terms = [
    'the predictor traits',
    ...NONLINEAR[options.terms],
    ...(options.lags > 0 ? [`${carried} at up to ${counted(options.lags, 'earlier wave')}`] : []),
    ...options.covariates,
  ];
  const outcomes = study.traits.filter(({ isOutcome }) => isOutcome).map(({ name }) => name);
  return [
    `A two-level longitudinal structural equation model (Song, Lee and Hser, 2008) with ${coefficients.length} free parameters was fitted to ${counted(study.ids.length, 'subject')} at ${study.waves.length} waves.`,
    `The traits were ${listed(
      study.traits.map(({ name, items }) => `${name} (${quoted(items)})`),
      10,
    )}, with the first loading of each fixed at 1.`,
    `Stable differences between subjects followed a factor model with the same pattern, and item means were ${options.itemMeans === 'constant' ? 'constant over waves' : 'free at each wave'}.`,
    `At each wave ${listed(outcomes)} was regressed on ${listed(terms, 20)}, with ${options.samePaths ? 'the same coefficients at every wave' : 'wave-specific coefficients except for constant covariates'}.`,
    `Between waves, predictor traits were ${freelyCorrelated ? 'freely correlated' : 'correlated only through their stable part'}.`,
    options.itemCovariates.length > 0 &&
      `Items were adjusted for ${listed(options.itemCovariates, 20)}.`,
    ordinal > 0 &&
      `Ordered categories (${counted(ordinal, 'item')}) were modelled as thresholded normal variables, with ${options.thresholds === 'fixed' ? 'thresholds fixed from the pooled cumulative proportions' : 'the outer thresholds fixed and the inner ones estimated at each wave'}.`,
    study.answers.values.some(Number.isNaN) &&
      'Missing answers were assumed to be missing at random.',
    simulated
      ? `The likelihood was maximised by accelerated Monte Carlo EM (${options.draws} draws in each of ${trace.length} iterations, averaging up to the last ${AVERAGED}) and evaluated by path sampling at ${PATH_POINTS} points.`
      : 'The exact likelihood was maximised by Fisher scoring.',
    options.resamples > 0
      ? `Standard errors came from ${options.resamples} bootstrap resamples of subjects.`
      : `Standard errors came from the observed information${simulated ? `, by Louis’s formula with ${formatCount(options.errorDraws)} draws` : ''}.`,
    'Intervals are 95% Wald intervals.',
    options.compareLevels && 'The model was compared with its single-level counterpart by BIC.',
  ]
    .filter(Boolean)
    .join(' ');
}
