import type { Eigensystem } from './eigensystem';
import { krylovEigen } from './krylov';
import { copyMatrix, identity, rowOf, selectRows, type Matrix } from './matrix';
import { crossProduct, multiply, multiplyByTransposed } from './products';
import { argMax, dot, indices, order } from './vector';
import { withWorkspace } from './workspace';

const MAX_SWEEPS = 100;

/** Householder reflections: returns Q's rows and the tridiagonal T, with T = Q·A·Qᵀ. */
function tridiagonalise(matrix: Matrix) {
  const size = matrix.rows;
  const work = copyMatrix(matrix).values;
  const basis = identity(size);
  const below = new Float64Array(size);
  const image = new Float64Array(size);
  // In a matrix of low rank, rounding errors shrink at each step until their squares underflow.
  const vanishing = Number.EPSILON ** 2 * Math.sqrt(dot(work, work));
  for (let step = 0; step < size - 1; step++) {
    const first = step + 1;
    const normal = work.slice(step * size + first, first * size);
    const length = Math.sqrt(dot(normal, normal));
    if (length <= vanishing) continue;
    below[step] = normal[0] > 0 ? -length : length;
    normal[0] -= below[step];
    const scale = 2 / dot(normal, normal);
    const count = normal.length;
    const block = (row: number) => work.subarray((first + row) * size + first);
    for (let row = 0; row < count; row++) image[row] = scale * dot(normal, block(row));
    const overlap = (scale * dot(normal, image)) / 2;
    for (let row = 0; row < count; row++) image[row] -= overlap * normal[row];
    for (let row = 0; row < count; row++) {
      const cells = block(row);
      for (let at = 0; at < count; at++) {
        cells[at] -= normal[row] * image[at] + image[row] * normal[at];
      }
    }
    image.fill(0);
    for (let row = 0; row < count; row++) {
      const cells = rowOf(basis, first + row);
      for (let at = 0; at < size; at++) image[at] += normal[row] * cells[at];
    }
    for (let row = 0; row < count; row++) {
      const cells = rowOf(basis, first + row);
      const factor = scale * normal[row];
      for (let at = 0; at < size; at++) cells[at] -= factor * image[at];
    }
  }
  const diagonal = Float64Array.from(indices(size), (at) => work[at * size + at]);
  return { basis, diagonal, below };
}

function rotateRows(basis: Matrix, row: number, cosine: number, sine: number): void {
  const { columns, values } = basis;
  for (let at = row * columns, end = at + columns; at < end; at++) {
    const upper = values[at];
    const lower = values[at + columns];
    values[at] = cosine * upper + sine * lower;
    values[at + columns] = cosine * lower - sine * upper;
  }
}

/** One implicit QR step with Wilkinson's shift, on rows `first` to `last` of the tridiagonal. */
function chaseBulge(system: ReturnType<typeof tridiagonalise>, first: number, last: number): void {
  const { basis, diagonal, below } = system;
  const half = (diagonal[last - 1] - diagonal[last]) / 2;
  const root = Math.hypot(half, below[last - 1]);
  const shift = diagonal[last] - below[last - 1] ** 2 / (half + (half >= 0 ? root : -root));
  let lead = diagonal[first] - shift;
  let bulge = below[first];
  for (let row = first; row < last; row++) {
    const radius = Math.hypot(lead, bulge);
    const cosine = radius === 0 ? 1 : lead / radius;
    const sine = radius === 0 ? 0 : bulge / radius;
    if (row > first) below[row - 1] = radius;
    const gap = diagonal[row + 1] - diagonal[row];
    const moved = sine * (sine * gap + 2 * cosine * below[row]);
    diagonal[row] += moved;
    diagonal[row + 1] -= moved;
    below[row] = cosine * sine * gap + (cosine * cosine - sine * sine) * below[row];
    lead = below[row];
    bulge = sine * below[row + 1];
    below[row + 1] *= cosine;
    rotateRows(basis, row, cosine, sine);
  }
}

function withPositivePeaks(vectors: Matrix): Matrix {
  for (let row = 0; row < vectors.rows; row++) {
    const vector = rowOf(vectors, row);
    if (vector[argMax(vector.map(Math.abs))] < 0) vector.set(vector.map((entry) => -entry));
  }
  return vectors;
}

export function symmetricEigen(matrix: Matrix): Eigensystem {
  const system = tridiagonalise(matrix);
  const { basis, diagonal, below } = system;
  const negligible = Number.EPSILON * Math.sqrt(dot(diagonal, diagonal) + dot(below, below));
  for (let last = matrix.rows - 1; last > 0; last--) {
    for (let sweep = 0; !(Math.abs(below[last - 1]) <= negligible); sweep++) {
      if (sweep === MAX_SWEEPS) throw new Error('The eigenvalues did not converge.');
      let first = last - 1;
      while (first > 0 && Math.abs(below[first - 1]) > negligible) first--;
      chaseBulge(system, first, last);
    }
    below[last - 1] = 0;
  }
  const largestFirst = order(diagonal, 'down');
  const vectors = withPositivePeaks(selectRows(basis, largestFirst));
  return { values: Float64Array.from(largestFirst, (at) => diagonal[at]), vectors };
}

/** Up to this size, or for many eigenvectors, the full decomposition is as quick. */
const DENSE_SIZE = 200;
const DENSE_SHARE = 1 / 16;

/** The `count` largest eigenvalues of a symmetric matrix, with their vectors. */
export function leadingEigen(matrix: Matrix, count: number): Eigensystem {
  if (matrix.rows > DENSE_SIZE && count < DENSE_SHARE * matrix.rows) {
    return withWorkspace((space) => {
      const resident = space.copy(matrix);
      const apply = (block: Matrix) => multiplyByTransposed(block, resident);
      return operatorEigen(apply, matrix.rows, count);
    });
  }
  const { values, vectors } = symmetricEigen(matrix);
  const kept = indices(Math.min(count, values.length));
  return { values: values.slice(0, kept.length), vectors: selectRows(vectors, kept) };
}

/** The same for a symmetric operator, which maps each row of a block to its image. */
export function operatorEigen(
  apply: (block: Matrix) => Matrix,
  size: number,
  count: number,
): Eigensystem {
  const { values, vectors } = krylovEigen(apply, size, count, symmetricEigen);
  return { values, vectors: withPositivePeaks(vectors) };
}

export interface SingularSystem {
  values: Float64Array;
  /** rank × rows: one left singular vector per row. */
  left: Matrix;
  /** rank × columns: one right singular vector per row. */
  right: Matrix;
}

// Going through the Gram matrix squares the condition number, so smaller values are noise.
const SMALLEST_SINGULAR_SHARE = 1e-7;

/** The leading singular triplets, at most `rank` and only the non-zero ones. */
export function singularSystem(matrix: Matrix, rank = Infinity): SingularSystem {
  const wide = matrix.rows <= matrix.columns;
  const gram = wide ? multiplyByTransposed(matrix, matrix) : crossProduct(matrix, matrix);
  const eigen = leadingEigen(gram, rank);
  const floor = SMALLEST_SINGULAR_SHARE ** 2 * eigen.values[0];
  const values = eigen.values.filter((value, at) => at < rank && value > floor).map(Math.sqrt);
  const near = selectRows(eigen.vectors, indices(values.length));
  const far = wide ? multiply(near, matrix) : multiplyByTransposed(near, matrix);
  values.forEach((value, row) => {
    const vector = rowOf(far, row);
    for (let at = 0; at < vector.length; at++) vector[at] /= value;
  });
  return wide ? { values, left: near, right: far } : { values, left: far, right: near };
}
