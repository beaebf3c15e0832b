// How a measurement's values arise from a subject's latent course η.
import type { SplineLink } from './spline-link';

/** An increasing function H, under which the values are normal. */
export type Link = { kind: 'identity' | 'log'; centre: number; scale: number } | SplineLink;

export interface NormalScale {
  family: 'normal';
  link: Link;
  /** A value at or beyond a limit says only that the latent value is beyond it too. */
  floor: number | null;
  ceiling: number | null;
  /** What the values are rounded to, or 0. With a limit, each value then stands for its whole step. */
  step: number;
}

export type Scale =
  | NormalScale
  /** η is the log odds of the second level. */
  | { family: 'binary'; levels: number[] }
  /** A cumulative probit. The first of `cuts` stays fixed; the others are where the search starts. */
  | { family: 'ordered'; levels: number[]; cuts: number[] }
  /** η is the log of the mean for one unit of exposure, apart from any excess zeros. */
  | { family: 'count'; overdispersed: boolean; zeroInflated: boolean };

/**
 * The scale's own parameters, each held as a square root so that zero is an ordinary maximum: a
 * spline link's weights; the gaps between cuts; a count's dispersion, then its odds of an excess zero.
 */
export function shapeCount(scale: Scale): number {
  if (scale.family === 'normal') return scale.link.kind === 'spline' ? scale.link.start.length : 0;
  if (scale.family === 'count') return +scale.overdispersed + +scale.zeroInflated;
  return scale.levels.length - 2;
}

export const hasNoise = (scale: Scale): scale is NormalScale => scale.family === 'normal';

export function hasLimits({ floor, ceiling }: NormalScale): boolean {
  return floor !== null || ceiling !== null;
}

/** Whether its likelihood is a probability, as a discrete scale's is, and not a density. */
export const isRounded = (scale: NormalScale): boolean => scale.step > 0 && hasLimits(scale);

/** The values beyond which a latent value is recorded as the floor or the ceiling. */
export function limitsOf(scale: Omit<NormalScale, 'link' | 'family'>): [number, number] {
  const { floor, ceiling, step } = scale;
  return [(floor ?? -Infinity) + step / 2, (ceiling ?? Infinity) - step / 2];
}

/** −1 at the floor, 1 at the ceiling, and 0 for a value that is known exactly. */
export function sideOf({ floor, ceiling }: NormalScale, value: number): number {
  return value <= (floor ?? -Infinity) ? -1 : +(value >= (ceiling ?? Infinity));
}

/** The negative binomial's variance is μ + αμ². Its formulas divide by α, so that has a floor. */
export const dispersionOf = (root: number): number => 1e-7 + root * root;

/** The chance of an excess zero. */
export const inflationOf = (root: number): number => (root * root) / (1 + root * root);

/** An ordered scale's cuts on the latent axis, from its parameters. */
export function cutsOf({ cuts }: { cuts: number[] }, shape: Float64Array): number[] {
  let cut = cuts[0];
  return [cut, ...Array.from(shape, (root) => (cut += root * root))];
}
