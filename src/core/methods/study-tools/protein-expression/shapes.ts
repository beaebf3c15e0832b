// The families of distributions, fitted to z-scores that have median 0 and a robust spread of 1.
import { mean } from '@core/numeric/vector';
import { hyperbolic, massBetween, mixture, skewNormal, skewT, type LogDensity } from './densities';
import { maximiseLikelihood, type Bounds, type Maximum, type Sample } from './likelihood';
import type { FAMILY_NAMES } from './options';
import { groupBy } from './input';

export type Family = keyof typeof FAMILY_NAMES;

export interface Shape {
  family: Family;
  components: 1 | 2;
  /** The half-width of the null region to which it is truncated, or null for all scores. */
  limit: number | null;
}

export type FittedShape = Shape & Maximum & { bic: number };

interface Component {
  /** The bounds and starts of the parameters that follow location and scale. */
  bounds: Bounds[];
  starts: number[][];
  density(parameters: number[]): LogDensity;
}

const SKEW = { low: -5, high: 5 };
const DEGREES = { low: 1, high: 200, log: true };
const SHARE = { low: 0.005, high: 0.995 };
const BIN_WIDTH = 0.04;

const COMPONENTS: Record<Family, Component> = {
  normal: { bounds: [], starts: [[]], density: ([centre, scale]) => skewNormal(centre, scale, 0) },
  'skew-normal': {
    bounds: [SKEW],
    starts: [[-1], [1]],
    // By mean and standard deviation, which unlike location and scale do not trade off with skew.
    density([centre, deviation, skew]) {
      const offset = (Math.sqrt(2 / Math.PI) * skew) / Math.hypot(1, skew);
      const scale = deviation / Math.sqrt(1 - offset * offset);
      return skewNormal(centre - scale * offset, scale, skew);
    },
  },
  t: {
    bounds: [DEGREES],
    starts: [[5]],
    density: ([centre, scale, degrees]) => skewT(centre, scale, 0, degrees),
  },
  'skew-t': {
    bounds: [SKEW, DEGREES],
    starts: [[0.1, 5]],
    density: ([centre, scale, skew, degrees]) => skewT(centre, scale, skew, degrees),
  },
  hyperbolic: {
    // λ, αδ and β/α. Dividing δ by √(1 + αδ) gives a scale that stays put as the tails lighten.
    bounds: [
      { low: -6, high: 4 },
      { low: 1e-4, high: 200, log: true },
      { low: -0.99, high: 0.99 },
    ],
    starts: [
      [1, 1, 0],
      [-1, 0.1, 0],
    ],
    density([mu, scale, lambda, steepness, tilt]) {
      const delta = scale * Math.sqrt(1 + steepness);
      const alpha = steepness / delta;
      return hyperbolic({ lambda, alpha, beta: tilt * alpha, delta, mu });
    },
  },
};

/** The untruncated density. With two components, the first one's share is the last parameter. */
export function densityOf({ family, components }: Shape, parameters: number[]): LogDensity {
  const { density } = COMPONENTS[family];
  if (components === 1) return density(parameters);
  const size = (parameters.length - 1) / 2;
  return mixture(
    parameters[2 * size],
    density(parameters.slice(0, size)),
    density(parameters.slice(size, -1)),
  );
}

/** Merges nearly equal scores, so that the cost of a fit does not grow with the proteins. */
function binned(scores: number[]): Sample {
  const bins = [...groupBy(scores, (z) => String(Math.floor(Math.asinh(z) / BIN_WIDTH))).values()];
  return { values: bins.map((bin) => mean(bin)), counts: bins.map(({ length }) => length) };
}

function searchOf({ family, components, limit }: Shape): { bounds: Bounds[]; starts: number[][] } {
  const { bounds, starts } = COMPONENTS[family];
  // Truncated mixtures are weakly identified, and an unbounded scale would collapse on one score.
  const location = limit === null ? { low: -30, high: 30 } : { low: -limit, high: limit };
  const scale =
    limit === null ? { low: 0.1, high: 300, log: true } : { low: 0.25, high: 3, log: true };
  const one = [location, scale, ...bounds];
  if (components === 1) return { bounds: one, starts: starts.map((rest) => [0, 1, ...rest]) };
  const [first, last] = [starts[0], starts[starts.length - 1]];
  return {
    bounds: [...one, ...one, SHARE],
    starts: [
      [0, 0.7, ...first, 0, limit === null ? 4 : 1.5, ...last, 0.7],
      [-0.5, 0.8, ...first, 0.5, 0.8, ...last, 0.5],
    ],
  };
}

export function fitShape({ family, components, limit }: Shape, scores: number[]): FittedShape {
  const shape = { family, components, limit };
  const truncated = (parameters: number[]): LogDensity => {
    const density = densityOf(shape, parameters);
    if (limit === null) return density;
    const logMass = Math.log(massBetween(density, -limit, limit));
    return (z) => density(z) - logMass;
  };
  const { bounds, starts } = searchOf(shape);
  const best = maximiseLikelihood(truncated, bounds, starts, binned(scores));
  return {
    ...shape,
    ...best,
    bic: bounds.length * Math.log(scores.length) - 2 * best.logLikelihood,
  };
}
