// Protein ratios from the model ratio = protein + peptide effect + error.
import { studentQuantile } from '@core/numeric/distributions';
import { bisect } from '@core/numeric/optimise/scalar';
import { digamma, trigamma } from '@core/numeric/special';
import { dot, extent, mean, sum, weightedMean } from '@core/numeric/vector';
import type { Ratios } from './peaks';
import { leastSquares } from './regression';

/** A log2 ratio. An error of zero means that it could not be judged. */
export interface RatioEstimate {
  value: number;
  error: number;
  /** Of the t distribution that `error` goes with. */
  degrees: number;
  /** Where the 95% interval does not follow from the error. */
  interval?: [number, number];
  /** Where the estimator has a test of its own. */
  p?: number;
  localRate?: number;
  note?: string;
}

export interface VarianceComponents {
  between: number;
  within: number;
}

/** So many degrees of freedom make a t distribution normal for every purpose here. */
export const NORMAL_DEGREES = 1e6;
/** A smaller variance of log2 ratios is rounding error. */
export const NO_VARIANCE = 1e-16;
export const FEWEST_TO_MODERATE = 10;
const FEWEST_FOR_TREND = 50;
/** A rough variance of the true log variances, which only sets weights. */
const TYPICAL_EXCESS = 0.5;

const squaresAbout = (values: number[], centre: number): number =>
  sum(values.map((value) => (value - centre) ** 2));

/** The thesis's closed-form variant of MINQUE, from one protein's ratios alone. */
export function minque(ratios: Ratios): RatioEstimate & { between: number } {
  const means = ratios.map((own) => mean(own));
  const shares = ratios.map(({ length }) => length / (length + 1));
  const centre = weightedMean(means, shares);
  const deviations = means.map((value, at) => (shares[at] * (value - centre)) ** 2);
  const between = mean(deviations);
  const variances = ratios.map((own, at) => {
    const within = squaresAbout(own, means[at]) / own.length + deviations[at] / own.length ** 2;
    return between + within / own.length;
  });
  const common = { between, degrees: NORMAL_DEGREES };
  if (variances.some((value) => value < NO_VARIANCE)) return { ...common, value: centre, error: 0 };
  const weights = variances.map((value) => 1 / value);
  return { ...common, value: weightedMean(means, weights), error: 1 / Math.sqrt(sum(weights)) };
}

/** Moment estimates from all proteins together. */
export function poolComponents(proteins: Ratios[]): VarianceComponents {
  const peptides = proteins.flat();
  const degrees = sum(peptides.map(({ length }) => length - 1));
  const within = sum(peptides.map((own) => squaresAbout(own, mean(own)))) / Math.max(1, degrees);
  let [excess, betweenDegrees] = [0, 0];
  for (const ratios of proteins.filter(({ length }) => length > 1)) {
    const means = ratios.map((own) => mean(own));
    const fromError = within * mean(ratios.map(({ length }) => 1 / length));
    excess += squaresAbout(means, mean(means)) - (ratios.length - 1) * fromError;
    betweenDegrees += ratios.length - 1;
  }
  return { within, between: Math.max(NO_VARIANCE, excess / Math.max(1, betweenDegrees)) };
}

export interface Spread {
  variance: number;
  degrees: number;
  /** The mean log intensity: faint proteins are measured less well. */
  level: number;
}

export interface VariancePrior {
  degrees: number;
  varianceAt(level: number): number;
}

/**
 * The scaled inverse chi-squared distribution of variances, by Smyth's moments of their logs. Their
 * spread is taken `margin` standard errors high: too low a guess would make small p-values too small.
 */
export function fitVariancePrior(spreads: Spread[], margin = 1): VariancePrior {
  const logBias = (degrees: number) => digamma(degrees / 2) - Math.log(degrees / 2);
  const logs = spreads.map(({ variance, degrees }) => Math.log(variance) - logBias(degrees));
  const levels = spreads.map(({ level }) => level);
  const rows = levels.map((level) => [1, level]);
  const trend = spreads.length >= FEWEST_FOR_TREND ? leastSquares(rows, logs) : null;
  const [intercept, slope] = trend ?? [mean(logs), 0];
  const residuals = logs.map((value, at) => value - intercept - slope * levels[at]);
  const noise = spreads.map(({ degrees }) => trigamma(degrees / 2));
  const inflation = logs.length / (logs.length - (trend ? 2 : 1));
  const excesses = residuals.map((residual, at) => inflation * residual ** 2 - noise[at]);
  // Unweighted, the variances from two peptides would drown all the others in noise.
  const weights = noise.map((own) => 1 / (own + TYPICAL_EXCESS) ** 2);
  const estimate = weightedMean(excesses, weights);
  const deviations = excesses.map((own, at) => weights[at] * (own - estimate));
  const excess = estimate + (margin * Math.sqrt(dot(deviations, deviations))) / sum(weights);
  // The prior cannot be worth more than all the data that it came from.
  const available = sum(spreads.map((spread) => spread.degrees));
  const degrees = bisect((guess) => excess - trigamma(guess / 2), 0.1, available);
  const [lowest, highest] = extent(levels);
  return {
    degrees,
    varianceAt: (level) =>
      Math.exp(intercept + slope * Math.min(highest, Math.max(lowest, level)) + logBias(degrees)),
  };
}

export interface Moderated {
  /** Null for a protein without ratios. */
  estimates: (RatioEstimate | null)[];
  components: VarianceComponents;
  priorDegrees: number;
}

/**
 * Weights peptide means by the pooled components, and shrinks each protein's scatter between
 * peptides towards that of similar proteins. Null when too few proteins have several peptides.
 */
export function moderate(proteins: Ratios[], levels: number[]): Moderated | null {
  const components = poolComponents(proteins);
  const fits = proteins.map((ratios, at) => {
    const means = ratios.map((own) => mean(own));
    const weights = ratios.map(
      ({ length }) => 1 / (components.between + components.within / length),
    );
    const value = weightedMean(means, weights);
    const deviations = means.map((own) => (own - value) ** 2);
    const degrees = ratios.length - 1;
    const squares = dot(weights, deviations);
    const varies = sum(deviations) > NO_VARIANCE;
    return { value, weight: sum(weights), squares, degrees, varies, level: levels[at] };
  });
  const spreads = fits
    .filter(({ varies }) => varies)
    .map((fit) => ({ ...fit, variance: fit.squares / fit.degrees }));
  if (spreads.length < FEWEST_TO_MODERATE) return null;
  const prior = fitVariancePrior(spreads);
  const estimates = fits.map((fit) => {
    if (fit.degrees < 0) return null;
    const degrees = prior.degrees + fit.degrees;
    const variance = (prior.degrees * prior.varianceAt(fit.level) + fit.squares) / degrees;
    return { value: fit.value, error: Math.sqrt(variance / fit.weight), degrees };
  });
  return { estimates, components, priorDegrees: prior.degrees };
}

/** The 95% intervals. Proteins share few distinct degrees of freedom, so each quantile is found once. */
export function intervalsOf(estimates: RatioEstimate[]): [number, number][] {
  const quantiles = new Map<number, number>();
  return estimates.map(({ value, error, degrees, interval }) => {
    if (interval) return interval;
    const quantile = quantiles.get(degrees) ?? studentQuantile(0.975, degrees);
    quantiles.set(degrees, quantile);
    return [value - quantile * error, value + quantile * error];
  });
}
