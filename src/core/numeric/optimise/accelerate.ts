import { cholesky, choleskySolve } from '../cholesky';
import { matrixOf } from '../matrix';
import type { Climb } from './iterate';
import { isNegligible, type Stopping, type Summit } from './stopping';

/** An iteration, such as EM, that moves a point towards a maximum. */
export interface Iteration {
  evaluate(point: Float64Array): number;
  /** Moves the point in place. It is always the point that was last evaluated. */
  step(point: Float64Array): void;
  /** False when steps seek a fixed point that need not raise the objective. */
  monotone: boolean;
}

const MEMORY = 5;
const DAMPING = 1e-7;
const MAX_HALVINGS = 12;

function difference(first: Float64Array, second: Float64Array): Float64Array {
  const result = new Float64Array(first.length);
  for (let at = 0; at < result.length; at++) result[at] = first[at] - second[at];
  return result;
}

// The general `dot` sees many kinds of array, which makes it too slow here.
function inner(first: Float64Array, second: Float64Array): number {
  let total = 0;
  for (let at = 0; at < first.length; at++) total += first[at] * second[at];
  return total;
}

/** Anderson's method: the blend of recent steps that would leave the least still to move. */
class Extrapolator {
  private last: { target: Float64Array; move: Float64Array } | null = null;
  /** Newest first. `products` are those of `move` with itself and each older one. */
  private changes: { target: Float64Array; move: Float64Array; products: number[] }[] = [];

  propose(point: Float64Array, target: Float64Array): Float64Array | null {
    const move = difference(target, point);
    this.remember(target, move);
    const { changes } = this;
    const gram = matrixOf(changes.length, changes.length, (row, column) => {
      const product = changes[Math.min(row, column)].products[Math.abs(row - column)];
      return row === column ? product * (1 + DAMPING) : product;
    });
    const factor = changes.length > 0 ? cholesky(gram) : null;
    if (!factor) return null;
    const overlaps = changes.map((change) => inner(change.move, move));
    const proposal = target.slice();
    choleskySolve(factor, overlaps).forEach((share, age) => {
      const change = changes[age].target;
      // What a step set to exactly zero, as a lasso does, stays zero.
      for (let at = 0; at < proposal.length; at++) {
        if (target[at] !== 0) proposal[at] -= share * change[at];
      }
    });
    return proposal;
  }

  forget(): void {
    this.changes = [];
  }

  private remember(target: Float64Array, move: Float64Array): void {
    if (this.last) {
      const older = this.changes.slice(0, MEMORY - 1);
      const change = difference(move, this.last.move);
      const products = [inner(change, change), ...older.map((old) => inner(old.move, change))];
      this.changes = [
        { target: difference(target, this.last.target), move: change, products },
        ...older,
      ];
    }
    this.last = { target, move };
  }
}

type Position = Pick<Summit, 'point' | 'objective'>;

/** As much of the way to `target` as does not lower the objective. */
function approach(iteration: Iteration, from: Position, target: Float64Array): Position {
  let point = target;
  for (let halving = 0; halving < MAX_HALVINGS; halving++) {
    const objective = iteration.evaluate(point);
    if (objective >= from.objective || !iteration.monotone) return { point, objective };
    point = point.map((value, at) => (value + from.point[at]) / 2);
  }
  return { point: from.point, objective: iteration.evaluate(from.point) };
}

function advance(iteration: Iteration, from: Position, extrapolator: Extrapolator): Position {
  const target = from.point.slice();
  iteration.step(target);
  const proposal = iteration.monotone ? extrapolator.propose(from.point, target) : null;
  if (proposal) {
    const objective = iteration.evaluate(proposal);
    if (objective >= from.objective) return { point: proposal, objective };
    extrapolator.forget();
  }
  return approach(iteration, from, target);
}

/**
 * Runs an iteration with extrapolation, until two gains in a row are negligible. A monotone one never
 * lowers its objective. The point returned is the one that was last evaluated.
 */
export function accelerate(
  iteration: Iteration,
  start: Float64Array,
  stopping: Stopping,
): Summit & Climb {
  const extrapolator = new Extrapolator();
  const trace: number[] = [];
  let position: Position = { point: start, objective: iteration.evaluate(start) };
  let quietSteps = 0;
  while (quietSteps < 2 && trace.length < stopping.maxIterations) {
    const next = advance(iteration, position, extrapolator);
    const gain = next.objective - position.objective;
    quietSteps = isNegligible(gain, next.objective, stopping) ? quietSteps + 1 : 0;
    position = next;
    trace.push(position.objective);
    stopping.onProgress?.(trace.length / stopping.maxIterations);
  }
  return { ...position, iterations: trace.length, converged: quietSteps >= 2, trace };
}
