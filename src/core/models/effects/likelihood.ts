import { choleskyInverse } from '../../numeric/cholesky';
import { chiSquaredTail, normalTwoSided, Z_95 } from '../../numeric/distributions';
import { diagonalOf, submatrix, type Matrix } from '../../numeric/matrix';
import { newton, type Concave, type NewtonSummit } from '../../numeric/optimise/newton';
import { indices } from '../../numeric/vector';

/** A coefficient with its 95% limits. */
export interface Effect {
  estimate: number;
  low: number;
  high: number;
  p: number;
}

/** A fitted model, asked about by the columns of its design. */
export interface Regression {
  /** An estimate was infinite, so the likelihood has Firth's penalty. */
  isFirth: boolean;
  effect(column: number): Effect;
  /** The p-value for all of these coefficients being zero. */
  testOfZero(columns: number[]): number;
}

/** A log likelihood of `size` coefficients, whose covariates are standardised. */
export interface Likelihood {
  size: number;
  evaluate: Concave;
  /** The gradient of ½ ln |information|, given the information's inverse. */
  penaltySlope(coefficients: Float64Array, inverse: Matrix): Float64Array;
}

const STOPPING = { maxIterations: 30, tolerance: 1e-18 };
/** In standard deviations of a covariate. A longer step with nothing to gain leads to infinity. */
const SETTLED_STEP = 1e-7;

/** The coefficients that are not `held`, and the way from those back to all, which `base` completes. */
export function freePart(
  base: Float64Array,
  held: number[],
): { free: number[] } & Record<'part' | 'whole', (point: Float64Array) => Float64Array> {
  const free = indices(base.length).filter((at) => !held.includes(at));
  return {
    free,
    part: (whole) => Float64Array.from(free, (at) => whole[at]),
    whole(part) {
      const point = base.slice();
      free.forEach((at, place) => (point[at] = part[place]));
      return point;
    },
  };
}

/** With `zeroed` coefficients left out. Not converged when the maximum lies at infinity. */
export function maximise(
  { size, evaluate }: Likelihood,
  zeroed: number[] = [],
): NewtonSummit | null {
  const { free, part, whole } = freePart(new Float64Array(size), zeroed);
  const restricted: Concave = (point) => {
    const there = evaluate(whole(point));
    return {
      objective: there.objective,
      derivatives() {
        const { gradient, information } = there.derivatives();
        return { gradient: part(gradient), information: submatrix(information, free) };
      },
    };
  };
  const summit = newton(restricted, new Float64Array(free.length), STOPPING);
  return summit && { ...summit, converged: summit.step.every((by) => Math.abs(by) < SETTLED_STEP) };
}

export function waldEffect(estimate: number, variance: number): Effect {
  const error = Math.sqrt(variance);
  const [low, high] = [estimate - Z_95 * error, estimate + Z_95 * error];
  return { estimate, low, high, p: normalTwoSided(estimate / error) };
}

export function likelihoodRatioP(gain: number, degrees: number): number {
  return chiSquaredTail(Math.max(0, 2 * gain), degrees);
}

/** Wald's limits for each coefficient, and the likelihood ratio for several. */
export function regressionAt(likelihood: Likelihood, summit: NewtonSummit): Regression {
  const variances = diagonalOf(choleskyInverse(summit.factor));
  return {
    isFirth: false,
    effect: (column) => waldEffect(summit.point[column], variances[column]),
    testOfZero(columns) {
      const without = maximise(likelihood, columns);
      return without ? likelihoodRatioP(summit.objective - without.objective, columns.length) : NaN;
    },
  };
}
