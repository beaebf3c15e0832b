import { bisect } from './optimise/scalar';
import { incompleteBeta, LOG_TWO_PI, upperGamma } from './special';

/** The normal quantile for a two-sided 95% interval. */
export const Z_95 = 1.959963984540054;

export function normalCdf(z: number): number {
  const tail = upperGamma(0.5, (z * z) / 2) / 2;
  return z < 0 ? tail : 1 - tail;
}

export function normalQuantile(probability: number): number {
  if (probability > 0.5) return -normalQuantile(1 - probability);
  if (probability === 0) return -Infinity;
  if (probability === 0.5) return 0;
  // Newton's method on ln Φ, which is concave, so that it climbs steadily from a start below.
  const target = Math.log(probability);
  let z = -Math.sqrt(-2 * target);
  if (z < -37) return bisect((x) => normalCdf(x) - probability, -40, 0);
  for (let step = Infinity; step > 1e-9; z += step) {
    const logChance = Math.log(normalCdf(z));
    step = (target - logChance) * Math.exp(logChance + (z * z + LOG_TWO_PI) / 2);
  }
  return z;
}

export function normalTwoSided(z: number): number {
  return upperGamma(0.5, (z * z) / 2);
}

/** P(X > statistic) */
export function chiSquaredTail(statistic: number, degrees: number): number {
  return upperGamma(degrees / 2, statistic / 2);
}

export function chiSquaredQuantile(probability: number, degrees: number): number {
  return bisect((x) => 1 - probability - chiSquaredTail(x, degrees), 0, 10 * degrees + 2000);
}

export function studentTwoSided(t: number, degrees: number): number {
  return incompleteBeta(degrees / (degrees + t * t), degrees / 2, 0.5);
}

export function studentQuantile(probability: number, degrees: number): number {
  if (probability < 0.5) return -studentQuantile(1 - probability, degrees);
  return bisect((t) => 2 * (1 - probability) - studentTwoSided(t, degrees), 0, 1e12);
}

/** P(F > statistic) */
export function fisherTail(statistic: number, numerator: number, denominator: number): number {
  const x = denominator / (denominator + numerator * statistic);
  return incompleteBeta(x, denominator / 2, numerator / 2);
}
