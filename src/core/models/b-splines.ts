import { factorOf, solveLowerInPlace } from '../numeric/cholesky';
import { fromRows, rowOf, type Matrix } from '../numeric/matrix';
import { crossProduct } from '../numeric/products';
import { indices } from '../numeric/vector';

/** Four-point Gauss–Legendre on [0, 1], which is exact for a product of two cubics. */
const NODES = [0.0694318442029737, 0.3300094782075719, 0.6699905217924281, 0.9305681557970263];
const WEIGHTS = [0.1739274225687269, 0.3260725774312731, 0.3260725774312731, 0.1739274225687269];

function uniformCubics(size: number, position: number): Float64Array {
  const pieces = size - 3;
  const piece = Math.min(pieces - 1, Math.floor(position * pieces));
  const u = position * pieces - piece;
  const outer = (x: number) => x ** 3 / 6;
  const inner = (x: number) => (3 * x ** 3 - 6 * x ** 2 + 4) / 6;
  const values = new Float64Array(size);
  values.set([outer(1 - u), inner(u), inner(1 - u), outer(u)], piece);
  return values;
}

/**
 * positions × size: cubic splines on [0, 1] with equally spaced knots, combined so that ∫SSᵀ = I.
 * `size` is 4 or more.
 */
export function orthonormalSplines(size: number, positions: ArrayLike<number>): Matrix {
  const pieces = size - 3;
  const atNodes = fromRows(
    indices(pieces).flatMap((piece) =>
      NODES.map((node, at) =>
        uniformCubics(size, (piece + node) / pieces).map(
          (value) => value * Math.sqrt(WEIGHTS[at] / pieces),
        ),
      ),
    ),
  );
  const factor = factorOf(crossProduct(atNodes, atNodes));
  const basis = {
    ...fromRows(Array.from(positions, (position) => uniformCubics(size, position))),
    columns: size,
  };
  for (let row = 0; row < basis.rows; row++) solveLowerInPlace(factor, rowOf(basis, row));
  return basis;
}
