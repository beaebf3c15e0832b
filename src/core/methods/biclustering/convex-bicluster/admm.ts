import { singularSystem, symmetricEigen } from '@core/numeric/eigen';
import {
  copyMatrix,
  mapMatrix,
  scaleRows,
  selectRows,
  transpose,
  type Matrix,
} from '@core/numeric/matrix';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import { dot, indices, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';

export interface Programme {
  lambda: number;
  /** The lower bound on a cell; the upper is 1. */
  low: number;
  tolerance: number;
  iterations: number;
  adaptStep: boolean;
  onProgress?: (fraction: number) => void;
}

export interface Denoised {
  values: Matrix;
  /** No feasible matrix has a higher objective than this. */
  upperBound: number;
  /** Per iteration, the two residuals relative to what they are compared with. */
  primalTrace: number[];
  dualTrace: number[];
  converged: boolean;
}

const IMBALANCE = 3;
/** A step size that changed for ever would void the guarantee of convergence. */
const ADAPTING_ITERATIONS = 300;

/** Lowers each singular value of a wide matrix by `amount`, through its small Gram matrix. */
function shrink(wide: Matrix, amount: number, result: Matrix): void {
  const { values, vectors } = symmetricEigen(multiplyByTransposed(wide, wide));
  const kept = indices(values.length).filter((at) => values[at] > amount * amount);
  if (kept.length === 0) {
    result.values.fill(0);
    return;
  }
  const basis = selectRows(vectors, kept);
  const factors = kept.map((at) => 1 - amount / Math.sqrt(values[at]));
  const scaled = scaleRows(basis, factors);
  if (2 * kept.length < wide.rows) crossProduct(scaled, multiply(basis, wide), result);
  else multiply(crossProduct(scaled, basis), wide, result);
}

/** Updates Y and Q from X, and returns the stopping rule's norms and the dual bound. */
function project(
  [weights, lowRank, boxed, dual]: Float64Array[],
  low: number,
  step: number,
): { gap: number; moved: number; size: number; dualSize: number; upperBound: number } {
  let [gap, moved, lowRankSize, boxedSize, dualSize, upperBound] = [0, 0, 0, 0, 0, 0];
  for (let at = 0; at < weights.length; at++) {
    const target = lowRank[at];
    // What the shrinkage removed has spectral norm at most λ, so it is a feasible dual point.
    const slack = weights[at] - step * (boxed[at] - dual[at] - target);
    upperBound += slack > 0 ? slack : slack * low;
    const free = target + dual[at] + weights[at] / step;
    const next = free > 1 ? 1 : free < low ? low : free;
    gap += (target - next) * (target - next);
    moved += (next - boxed[at]) * (next - boxed[at]);
    boxed[at] = next;
    dual[at] += target - next;
    lowRankSize += target * target;
    boxedSize += next * next;
    dualSize += dual[at] * dual[at];
  }
  return {
    gap: Math.sqrt(gap),
    moved: Math.sqrt(moved),
    size: Math.sqrt(Math.max(lowRankSize, boxedSize)),
    dualSize: Math.sqrt(dualSize),
    upperBound,
  };
}

function solveWide(weights: Matrix, programme: Programme): Denoised {
  const { lambda, low, tolerance, iterations, adaptStep } = programme;
  return withWorkspace((space) => {
    const [lowRank, boxed, dual, difference] = indices(4).map(() =>
      space.matrix(weights.rows, weights.columns),
    );
    const state = [weights, lowRank, boxed, dual].map(({ values }) => values);
    const [, , cells, prices] = state;
    const primalTrace: number[] = [];
    const dualTrace: number[] = [];
    let step = 1;
    let upperBound = Infinity;
    let converged = false;
    while (!converged && primalTrace.length < iterations) {
      for (let at = 0; at < cells.length; at++) difference.values[at] = cells[at] - prices[at];
      shrink(difference, lambda / step, lowRank);
      const norms = project(state, low, step);
      upperBound = Math.min(upperBound, norms.upperBound);
      // Against at least 1, so that a solution of zero can converge too.
      const primal = norms.gap / Math.max(1, norms.size);
      const moved = norms.moved / Math.max(1, norms.dualSize);
      primalTrace.push(primal);
      dualTrace.push(moved);
      converged = Math.max(primal, moved) <= tolerance;
      programme.onProgress?.(primalTrace.length / iterations);
      if (!adaptStep || primalTrace.length > ADAPTING_ITERATIONS) continue;
      if (Math.max(primal, moved) <= IMBALANCE * Math.min(primal, moved)) continue;
      const factor = primal > moved ? 2 : 0.5;
      step *= factor;
      for (let at = 0; at < prices.length; at++) prices[at] /= factor;
    }
    return { values: copyMatrix(boxed), upperBound, primalTrace, dualTrace, converged };
  });
}

export function objectiveOf(weights: Matrix, values: Matrix, lambda: number): number {
  return dot(weights.values, values.values) - lambda * sum(singularSystem(values).values);
}

/** Maximises ⟨W, Y⟩ − λ‖Y‖* over matrices whose cells lie within the bounds. */
export function denoise(weights: Matrix, programme: Programme): Denoised {
  const { lambda, low } = programme;
  const exactly = (cell: (weight: number) => number): Denoised => {
    const values = mapMatrix(weights, cell);
    const upperBound = dot(weights.values, values.values);
    return { values, upperBound, primalTrace: [], dualTrace: [], converged: true };
  };
  if (lambda === 0) return exactly((weight) => Math.max(low, Math.sign(weight)));
  if (lambda >= (singularSystem(weights, 1).values[0] ?? 0)) return exactly(() => 0);
  if (weights.rows <= weights.columns) return solveWide(weights, programme);
  const solved = solveWide(transpose(weights), programme);
  return { ...solved, values: transpose(solved.values) };
}
