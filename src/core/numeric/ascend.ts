import { cholesky, choleskySolve } from './cholesky';
import { matrixOf } from './matrix';

/** An iteration, such as EM, that moves a point towards a maximum. */
export interface Ascent {
  evaluate(point: Float64Array): number;
  /** Moves the point in place. It is always the point that was last evaluated. */
  step(point: Float64Array): void;
  /** False when steps seek a fixed point that need not raise the objective. */
  monotone: boolean;
}

export interface AscentLimits {
  maxIterations: number;
  /** It has converged when two steps in a row change the objective by less than this. */
  tolerance: number;
}

export interface Summit {
  /** The point that was last evaluated. */
  point: Float64Array;
  objective: number;
  converged: boolean;
  /** The objective after each step. */
  trace: number[];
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
function approach(ascent: Ascent, from: Position, target: Float64Array): Position {
  let point = target;
  for (let halving = 0; halving < MAX_HALVINGS; halving++) {
    const objective = ascent.evaluate(point);
    if (objective >= from.objective || !ascent.monotone) return { point, objective };
    point = point.map((value, at) => (value + from.point[at]) / 2);
  }
  return { point: from.point, objective: ascent.evaluate(from.point) };
}

function advance(ascent: Ascent, from: Position, extrapolator: Extrapolator): Position {
  const target = from.point.slice();
  ascent.step(target);
  const proposal = ascent.monotone ? extrapolator.propose(from.point, target) : null;
  if (proposal) {
    const objective = ascent.evaluate(proposal);
    if (objective >= from.objective) return { point: proposal, objective };
    extrapolator.forget();
  }
  return approach(ascent, from, target);
}

/** Runs an iteration with extrapolation. A monotone one never lowers its objective. */
export function ascend(ascent: Ascent, start: Float64Array, limits: AscentLimits): Summit {
  const extrapolator = new Extrapolator();
  const trace: number[] = [];
  let position: Position = { point: start, objective: ascent.evaluate(start) };
  let quietSteps = 0;
  while (quietSteps < 2 && trace.length < limits.maxIterations) {
    const next = advance(ascent, position, extrapolator);
    quietSteps =
      Math.abs(next.objective - position.objective) <= limits.tolerance ? quietSteps + 1 : 0;
    position = next;
    trace.push(position.objective);
  }
  return { ...position, converged: quietSteps >= 2, trace };
}
