import { cholesky, choleskySolve, solvePositive } from '../cholesky';
import type { Matrix } from '../matrix';
import { dot, norm, scaleInPlace } from '../vector';
import { isNegligible, type Stopping, type Summit } from './stopping';

/** A concave objective at a point. Derivatives are asked for at once or not at all. */
export type Concave = (point: Float64Array) => {
  objective: number;
  /** Only the lower triangle of the information, which is minus the Hessian, is read. */
  derivatives(): { gradient: Float64Array; information: Matrix };
};

export interface NewtonSummit extends Summit {
  /** The Cholesky factor of the information at `point`. */
  factor: Matrix;
  /** The step not taken. It stays long when the maximum lies at infinity. */
  step: Float64Array;
}

const MOST_LENGTHS = 30;
/** Close to the maximum a good step may seem to lose this share of the objective. */
const ROUNDING = 1e-12;

/** Tries a step at lengths 1, ½, ¼, … and returns the first outcome that is not null. */
export function backtrack<Outcome>(
  attempt: (length: number) => Outcome | null,
  mostLengths = MOST_LENGTHS,
): Outcome | null {
  for (let halvings = 0; halvings < mostLengths; halvings++) {
    const outcome = attempt(1 / 2 ** halvings);
    if (outcome !== null) return outcome;
  }
  return null;
}

type Position = ReturnType<Concave> & { point: Float64Array };

function advance(evaluate: Concave, { point, objective, step }: NewtonSummit): Position | null {
  const floor = objective - ROUNDING * (1 + Math.abs(objective));
  return backtrack((length) => {
    const moved = point.map((value, at) => value + length * step[at]);
    const there = { point: moved, ...evaluate(moved) };
    return Number.isFinite(there.objective) && there.objective >= floor ? there : null;
  });
}

/**
 * Newton's method with step halving. It stops short, not converged, of any point whose information
 * is singular, and is null when the start is such a point.
 */
export function newton(
  evaluate: Concave,
  start: Float64Array,
  stopping: Stopping,
): NewtonSummit | null {
  let summit: NewtonSummit | null = null;
  let next: Position | null = { point: start, ...evaluate(start) };
  for (let iterations = 0; next; iterations++) {
    const { point, objective } = next;
    const { gradient, information } = next.derivatives();
    const factor = cholesky(information);
    if (!factor) break;
    const step = choleskySolve(factor, gradient);
    const converged = isNegligible(dot(gradient, step), objective, stopping);
    summit = { point, objective, iterations, converged, factor, step };
    if (converged || iterations >= stopping.maxIterations) break;
    stopping.onProgress?.(iterations / stopping.maxIterations);
    next = advance(evaluate, summit);
  }
  return summit;
}

/** One Newton step, cut to length `longest`, as an M-step takes. Zero when the information is singular. */
export function newtonStep(
  information: Matrix,
  gradient: Float64Array,
  longest = Infinity,
): Float64Array {
  const step = solvePositive(information, gradient) ?? new Float64Array(gradient.length);
  const length = norm(step);
  return length > longest ? scaleInPlace(step, longest / length) : step;
}
