import { cholesky } from '@core/numeric/cholesky';
import { solveSquare } from '@core/numeric/elimination';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { backtrack } from '@core/numeric/optimise/newton';
import type { Terms } from './equations';

const TOLERANCE = 1e-8;
const MAX_STEPS = 60;
const MOST_LENGTHS = 15;

/**
 * Newton's method with step halving. The step must vanish as well as the function, which also
 * fades far from any root. Coefficient `held` keeps its value, and its equation is ignored.
 */
export function findRoot(terms: Terms, start: Float64Array, held = -1): Float64Array | null {
  const residualAt = (point: Float64Array) =>
    terms.at(point).mean.map((value, at) => (at === held ? 0 : value));
  let point = start;
  let residual = residualAt(point);
  for (let iteration = 0; iteration < MAX_STEPS; iteration++) {
    const jacobian = terms.jacobian();
    if (held >= 0) rowOf(jacobian, held).fill(0)[held] = 1;
    const step = solveSquare(jacobian, residual);
    if (!step) return null;
    const [from, size] = [point, Math.hypot(...residual)];
    if (size < TOLERANCE && Math.hypot(...step) < TOLERANCE) return point;
    const moved = backtrack((length) => {
      point = from.map((value, at) => value - length * step[at]);
      residual = residualAt(point);
      return Math.hypot(...residual) < size ? point : null;
    }, MOST_LENGTHS);
    if (!moved) return null;
  }
  return null;
}

/** The wanted root is one at which the function falls in every direction, as a score does. */
export function findGoodRoot(terms: Terms, start: Float64Array): Float64Array | null {
  const root = findRoot(terms, start);
  if (!root) return null;
  const { rows: size, values } = terms.jacobian();
  const falling = matrixOf(size, size, (a, b) => -values[a * size + b] - values[b * size + a]);
  return cholesky(falling) ? root : null;
}
