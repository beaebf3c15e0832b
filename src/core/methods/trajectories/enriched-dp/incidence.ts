// Rubin's rules, with each posterior draw as one imputation.
import type { Estimate } from '@core/analysis/results';
import { studentQuantile } from '@core/numeric/distributions';
import { logistic } from '@core/numeric/special';
import { mean, variance } from '@core/numeric/vector';

const MOST_DEGREES = 1e4;

/** The pooled estimate, and half the width of its 95% interval. */
export function poolImputations(
  estimates: number[],
  variances: number[],
): { value: number; margin: number } {
  const count = estimates.length;
  const between = (1 + 1 / count) * variance(estimates);
  const total = mean(variances) + between;
  const degrees = between > 0 ? (count - 1) * (total / between) ** 2 : Infinity;
  const margin = studentQuantile(0.975, Math.min(degrees, MOST_DEGREES)) * Math.sqrt(total);
  return { value: mean(estimates), margin };
}

/** `cases` has one count per imputation. The interval is symmetric in the log odds. */
export function pooledShare(cases: number[], subjects: number): Estimate {
  const shares = cases.map((count) => count / subjects);
  const variances = shares.map((share) => (share * (1 - share)) / subjects);
  const { value, margin } = poolImputations(shares, variances);
  const name = 'Share of subjects who are cases';
  if (value === 0 || value === 1) return { name, value, interval: null };
  const logOdds = Math.log(value / (1 - value));
  const reach = margin / (value * (1 - value));
  return { name, value, interval: [logistic(logOdds - reach), logistic(logOdds + reach)] };
}

/** Counts are taken as Poisson. The interval is symmetric in the log rate. */
export function pooledRate(cases: number[], personTime: number): Estimate {
  const { value: count, margin } = poolImputations(cases, cases);
  const value = count / personTime;
  const factor = Math.exp(margin / count);
  const name = 'Cases per subject per unit of time';
  return { name, value, interval: count > 0 ? [value / factor, value * factor] : null };
}
