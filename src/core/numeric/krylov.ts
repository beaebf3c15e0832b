import type { Eigensystem } from './eigensystem';
import { fromRows, matrixOf, rowOf, selectRows, type Matrix } from './matrix';
import { multiply, multiplyByTransposed } from './products';
import { Random } from './random';
import { addScaled, dot, indices, normalise } from './vector';

const SPARE_VECTORS = 4;
const RESIDUAL_SHARE = 1e-9;
const DEPENDENT = 1e-10;

/** Gram–Schmidt, twice over, since once loses orthogonality as the vectors converge. */
function orthonormalTo(basis: Float64Array[], vector: Float64Array): Float64Array | null {
  const before = Math.sqrt(dot(vector, vector));
  for (const direction of [...basis, ...basis])
    addScaled(vector, direction, -dot(vector, direction));
  return normalise(vector) > DEPENDENT * before ? vector : null;
}

/** Block Lanczos with full reorthogonalisation. `solve` decomposes the small projected matrix. */
export function krylovEigen(
  apply: (block: Matrix) => Matrix,
  size: number,
  count: number,
  solve: (projected: Matrix) => Eigensystem,
): Eigensystem {
  const random = new Random(0, 'krylov');
  const basis: Float64Array[] = [];
  const images: Float64Array[] = [];
  let block = matrixOf(Math.min(size, count + SPARE_VECTORS), size, () => random.normal());
  for (let nextCheck = 3 * block.rows; ;) {
    for (let row = 0; row < block.rows; row++) {
      const fresh = basis.length < size && orthonormalTo(basis, rowOf(block, row).slice());
      if (fresh) basis.push(fresh);
    }
    const exhausted = basis.length === images.length;
    if (!exhausted) {
      block = apply(fromRows(basis.slice(images.length)));
      images.push(...indices(block.rows).map((row) => rowOf(block, row)));
      if (basis.length < nextCheck) continue;
    }
    nextCheck = 1.5 * basis.length;
    const [spanned, mapped] = [fromRows(basis), fromRows(images)];
    const ritz = solve(multiplyByTransposed(spanned, mapped));
    const mixing = selectRows(ritz.vectors, indices(Math.min(count, basis.length)));
    const values = ritz.values.slice(0, mixing.rows);
    const vectors = multiply(mixing, spanned);
    const residuals = multiply(mixing, mapped).values.map(
      (value, at) => value - values[Math.floor(at / size)] * vectors.values[at],
    );
    const limit = RESIDUAL_SHARE ** 2 * dot(ritz.values, ritz.values);
    if (exhausted || dot(residuals, residuals) <= limit) return { values, vectors };
  }
}
