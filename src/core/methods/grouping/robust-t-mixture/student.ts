import { digamma, LOG_TWO_PI, logGamma, trigamma } from '@core/numeric/special';

export const FEWEST_DEGREES = 2;
export const MOST_DEGREES = 200;
export const STARTING_DEGREES = 20;
const NEGLIGIBLE_MEMBERSHIP = 1e-14;

/** The log density of a t with unit scales, by squared distance. Infinite degrees give the normal. */
export function logDensityOf(degrees: number, genes: number): (distance: number) => number {
  if (degrees === Infinity) return (distance) => -(genes * LOG_TWO_PI + distance) / 2;
  const power = (degrees + genes) / 2;
  const constant =
    logGamma(power) - logGamma(degrees / 2) - (genes / 2) * Math.log(Math.PI * degrees);
  return (distance) => constant - power * Math.log1p(distance / degrees);
}

/** How much say a sample has: about 1 for a typical sample, near 0 for an extreme one. */
export function sampleWeight(distance: number, degrees: number, genes: number): number {
  return degrees === Infinity ? 1 : (degrees + genes) / (degrees + distance);
}

/**
 * One Newton step in log ν on a group's weighted likelihood, which never lowers it. The usual EM
 * update for ν crawls when there are many genes.
 */
export function improveDegrees(
  degrees: number,
  genes: number,
  distances: Float64Array,
  memberships: Float64Array,
): number {
  const total = (term: (distance: number) => number) => {
    let sum = 0;
    for (let at = 0; at < distances.length; at++) {
      if (memberships[at] > NEGLIGIBLE_MEMBERSHIP) sum += memberships[at] * term(distances[at]);
    }
    return sum;
  };
  const digammas = digamma((degrees + genes) / 2) - digamma(degrees / 2);
  const trigammas = (trigamma((degrees + genes) / 2) - trigamma(degrees / 2)) / 2;
  const slope = total(
    (distance) =>
      digammas - Math.log1p(distance / degrees) + (distance - genes) / (degrees + distance),
  );
  const bend = total((distance) => {
    const spread = degrees + distance;
    return trigammas + distance / (degrees * spread) - (distance - genes) / (spread * spread);
  });
  const logBend = slope + degrees * bend;
  let step = logBend < 0 ? Math.max(-1, Math.min(1, -slope / logBend)) : Math.sign(slope);
  let current: number | undefined;
  for (; Math.abs(step) > 1e-3; step /= 2) {
    const trial = Math.max(FEWEST_DEGREES, Math.min(MOST_DEGREES, degrees * Math.exp(step)));
    if (trial === degrees) break;
    current ??= total(logDensityOf(degrees, genes));
    if (total(logDensityOf(trial, genes)) >= current) return trial;
  }
  return degrees;
}
