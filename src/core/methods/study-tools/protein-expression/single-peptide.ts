// One peptide whose light intensity is always seen and whose heavy one is sometimes missing.
import { studentTwoSided } from '@core/numeric/distributions';
import type { Random } from '@core/numeric/random';
import { mean, percentileInterval, variance } from '@core/numeric/vector';
import type { GapTest } from './incomplete';
import { momentsOf, type Moments, type Pair } from './moments';

export interface Monotone {
  /** Of the complete pairs. */
  complete: Moments;
  pairs: number;
  /** Of all light intensities. */
  light: number;
  lightVariance: number;
  cases: number;
}

export function summariseMonotone(pairs: Pair[], lightOnly: number[]): Monotone {
  const lights = [...pairs.map(({ light }) => light), ...lightOnly];
  const cases = lights.length;
  const lightVariance = (variance(lights) * (cases - 1)) / cases;
  return {
    complete: momentsOf(pairs),
    pairs: pairs.length,
    light: mean(lights),
    lightVariance,
    cases,
  };
}

/** Maximum likelihood when gaps depend on light + λ · heavy. At λ = 0 they are missing at random. */
export function patternMixture(
  { complete, light, lightVariance }: Monotone,
  lambda: number,
): Moments {
  const slope = Number.isFinite(lambda)
    ? (lambda * complete.heavyVariance + complete.covariance) /
      (lambda * complete.covariance + complete.lightVariance)
    : complete.heavyVariance / complete.covariance;
  const extraVariance = lightVariance - complete.lightVariance;
  return {
    light,
    lightVariance,
    heavy: complete.heavy + slope * (light - complete.light),
    heavyVariance: complete.heavyVariance + slope * slope * extraVariance,
    covariance: complete.covariance + slope * extraVariance,
  };
}

/** Independent draws of the heavy mean less the light one, under Lindley's reference prior. */
export function posteriorOfRatio(
  data: Monotone,
  draws: number,
  random: Random,
): { variance: number; interval: [number, number] } {
  const { complete, pairs, cases } = data;
  const slope = complete.covariance / complete.lightVariance;
  const residual = Math.max(0, complete.heavyVariance - slope * complete.covariance);
  const ratios = new Float64Array(draws).map(() => {
    const light = random.normal(
      data.light,
      Math.sqrt(data.lightVariance / random.chiSquared(cases - 1)),
    );
    const meanError = Math.sqrt(residual / random.chiSquared(pairs - 2));
    const drawnSlope = random.normal(slope, meanError / Math.sqrt(complete.lightVariance));
    return random.normal(complete.heavy, meanError) + drawnSlope * (light - complete.light) - light;
  });
  return { variance: variance(ratios), interval: percentileInterval(ratios) };
}

/** The pooled t test of the light intensity between complete and incomplete cases: Little's test for two variables. */
export function gapTest({
  complete,
  pairs,
  light,
  lightVariance,
  cases,
}: Monotone): GapTest | null {
  if (pairs === cases) return null;
  const between = (pairs * (complete.light - light) ** 2) / (cases - pairs);
  const degrees = cases - 2;
  const statistic = Math.sqrt((degrees * between) / (lightVariance - between));
  return { statistic, degrees, p: studentTwoSided(statistic, degrees) };
}
