import { cholesky, solveLowerInPlace, solveUpperInPlace } from '../cholesky';
import { zeros, type Matrix } from '../matrix';
import { addScaled, dot, indices } from '../vector';
import { isNegligible, type Stopping, type Summit } from './stopping';

/**
 * Returns the value at `point` and fills in `gradient`. When given `curvature`, it also fills in
 * the lower triangle with a positive definite stand-in for minus the Hessian, such as the
 * complete-data information of an EM algorithm.
 */
export type Objective = (point: Float64Array, gradient: Float64Array, curvature?: Matrix) => number;

interface Secant {
  step: Float64Array;
  /** The fall in the gradient over the step. */
  change: Float64Array;
  product: number;
  /** Carried from the recursion's first loop to its second. */
  weight: number;
}

const MEMORY = 16;
const REFRESH_EVERY = 5;
const MAX_BACKTRACKS = 20;
const SUFFICIENT_GAIN = 1e-4;

/** The two-loop recursion of limited-memory BFGS, around the curvature's factor. */
function findDirection(
  direction: Float64Array,
  gradient: Float64Array,
  factor: Matrix,
  secants: Secant[],
): void {
  direction.set(gradient);
  for (let at = secants.length - 1; at >= 0; at--) {
    const secant = secants[at];
    secant.weight = dot(secant.step, direction) / secant.product;
    addScaled(direction, secant.change, -secant.weight);
  }
  solveUpperInPlace(factor, solveLowerInPlace(factor, direction));
  for (let at = 0; at < secants.length; at++) {
    const { step, change, product, weight } = secants[at];
    addScaled(direction, step, weight - dot(change, direction) / product);
  }
}

/**
 * Adds a step to the memory, in the oldest one's arrays once it is full. Powell's damping keeps the
 * update positive definite, and lengthens steps out of a saddle.
 */
function remember(
  secants: Secant[],
  direction: Float64Array,
  length: number,
  before: Float64Array,
  after: Float64Array,
): void {
  const oldest = secants.length === MEMORY ? secants.shift() : undefined;
  const step = oldest?.step ?? new Float64Array(direction.length);
  const change = oldest?.change ?? new Float64Array(direction.length);
  for (let at = 0; at < step.length; at++) step[at] = direction[at] * length;
  const expected = length * dot(step, before);
  const seen = dot(step, before) - dot(step, after);
  const trust = seen >= 0.2 * expected ? 1 : (0.8 * expected) / (expected - seen);
  for (let at = 0; at < step.length; at++) {
    change[at] = trust * (before[at] - after[at]) + (1 - trust) * length * before[at];
  }
  secants.push({ step, change, product: dot(step, change), weight: NaN });
}

/** A small ridge keeps directions that the data say nothing about from taking huge steps. */
function factorise({ rows, columns, values }: Matrix): Matrix | null {
  for (let at = 0; at < rows; at++)
    values[at * (rows + 1)] = values[at * (rows + 1)] * (1 + 1e-9) + 1e-7;
  return cholesky({ rows, columns, values });
}

/**
 * Maximises by preconditioned limited-memory BFGS. The objective never falls. The first
 * `scoringSteps` are plain scoring steps which, like EM's, stay near the start.
 */
export function quasiNewton(
  evaluate: Objective,
  start: Float64Array,
  stopping: Stopping,
  scoringSteps = 0,
): Summit {
  const curvature = zeros(start.length, start.length);
  // Fresh arrays at every step would cost more than the step itself.
  const [point, next, gradient, nextGradient, direction] = indices(5).map(() => start.slice());
  gradient.fill(0);
  let objective = evaluate(point, gradient, curvature);
  let factor = factorise(curvature);
  let secants: Secant[] = [];
  let [iterations, calmSteps] = [0, 0];
  const outcome = (converged: boolean) => ({ point, objective, iterations, converged });

  while (factor && Number.isFinite(objective) && iterations < stopping.maxIterations) {
    findDirection(direction, gradient, factor, secants);
    const slope = dot(direction, gradient);
    // One small step may be a pause on a ridge; two in a row rarely are.
    calmSteps = isNegligible(Math.max(0, slope), objective, stopping) ? calmSteps + 1 : 0;
    if (calmSteps === 2 || slope === 0) return outcome(true);

    const refresh = iterations < scoringSteps || iterations % REFRESH_EVERY === 0;
    let length = 1;
    let backtracks = 0;
    let reached = -Infinity;
    for (; backtracks < MAX_BACKTRACKS; backtracks++, length /= 3) {
      next.set(point);
      addScaled(next, direction, length);
      nextGradient.fill(0);
      reached = evaluate(next, nextGradient, refresh ? curvature : undefined);
      if (reached >= objective + SUFFICIENT_GAIN * length * slope || calmSteps > 0) break;
    }
    iterations++;
    stopping.onProgress?.(iterations / stopping.maxIterations);
    if (!(reached >= objective) || backtracks === MAX_BACKTRACKS) {
      // Rounding error sets a floor under the gain that a step can show.
      if (calmSteps > 0 || secants.length === 0) return outcome(slope < 1e-4);
      secants = [];
      continue;
    }
    if (iterations > scoringSteps) remember(secants, direction, length, gradient, nextGradient);
    point.set(next);
    gradient.set(nextGradient);
    objective = reached;
    if (refresh) factor = factorise(curvature) ?? factor;
  }
  return outcome(false);
}
