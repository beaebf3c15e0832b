import { studentTwoSided } from '@core/numeric/distributions';
import { bisect } from '@core/numeric/optimise/scalar';
import { logGamma } from '@core/numeric/special';
import { extent, mean } from '@core/numeric/vector';
import { mixture, type LogDensity } from './densities';
import { maximiseLikelihood } from './likelihood';
import type { RatioEstimate } from './random-effects';

const CLEARLY_NULL = 0.05;
const HIGHEST_BEND = 0.5;

/** `scatter` is the standard deviation of unchanged proteins' own ratios. */
export function pValueOf({ value, error, degrees }: RatioEstimate, scatter: number): number {
  return studentTwoSided(value / Math.hypot(error, scatter), degrees);
}

/**
 * Two cultures differ a little in every protein, which no number of peptides averages away. This
 * is the least such scatter that makes the larger p-values uniform, with one standard error to spare.
 */
export function backgroundScatter(estimates: RatioEstimate[]): number {
  const surplus = (scatter: number) => {
    const large = estimates.map((own) => pValueOf(own, scatter)).filter((p) => p > CLEARLY_NULL);
    const margin = (1 - CLEARLY_NULL) / Math.sqrt(12 * large.length);
    return large.length < estimates.length / 2 ? -1 : mean(large) - (1 + CLEARLY_NULL) / 2 - margin;
  };
  if (surplus(0) >= 0) return 0;
  return bisect(surplus, 0, extent(estimates.map(({ value }) => Math.abs(value)))[1]);
}

export interface BetaUniform {
  nullShare: number;
  a: number;
  b: number;
}

export function betaUniformDensity({ nullShare, a, b }: BetaUniform): LogDensity {
  const constant = logGamma(a + b) - logGamma(a) - logGamma(b);
  const beta: LogDensity = (p) => constant + (a - 1) * Math.log(p) + (b - 1) * Math.log1p(-p);
  return mixture(nullShare, () => 0, beta);
}

export function betaUniformRate(model: BetaUniform, p: number): number {
  return Math.min(1, model.nullShare * Math.exp(-betaUniformDensity(model)(p)));
}

/** The beta part must fall steeply with p, or it could stand in for the uniform part. */
export function fitBetaUniform(pValues: number[]): BetaUniform & { converged: boolean } {
  const modelOf = ([nullShare, a, b]: number[]) => ({ nullShare, a, b });
  const { parameters, converged } = maximiseLikelihood(
    (point) => betaUniformDensity(modelOf(point)),
    [
      { low: 0.5, high: 1 },
      { low: 0.01, high: 1 },
      { low: 1, high: 500, log: true },
    ],
    [
      [0.9, 0.5, 1.5],
      [0.95, 0.5, 50],
    ],
    { values: pValues, counts: pValues.map(() => 1) },
  );
  return { ...modelOf(parameters), converged };
}

/** The rate at which the sorted rates turn upwards most sharply, among those below one half. */
export function bendOf(rates: number[]): number {
  const sorted = Float64Array.from(rates).sort();
  // Differences across a hundredth of the proteins smooth the curve.
  const span = Math.max(2, Math.round(sorted.length / 100));
  let [sharpest, cut] = [0, 0];
  for (let at = 0; at + span < sorted.length && sorted[at] < HIGHEST_BEND; at++) {
    const curvature = sorted[at + span] - 2 * sorted[at] + sorted[Math.max(0, at - span)];
    if (curvature > sharpest) [sharpest, cut] = [curvature, sorted[at]];
  }
  return cut;
}
