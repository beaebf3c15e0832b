// AssemblyScript. A search projects many thousands of tiny tables, where a call to the general SVD
// would cost more than the arithmetic.
import { get, rowAt, set } from '../../../numeric/kernels/cells.as';

const MOST_SWEEPS = 50;
const NEGLIGIBLE: f64 = 1e-12;

function rotate(first: usize, second: usize, stride: i32, size: i32, cosine: f64, sine: f64): void {
  for (let at = 0; at < size * stride; at += stride) {
    const one = get(first, at);
    const other = get(second, at);
    set(first, at, cosine * one - sine * other);
    set(second, at, sine * one + cosine * other);
  }
}

/** Jacobi's method: leaves the eigenvalues on the diagonal, and the eigenvectors in rows. */
function diagonalise(gram: usize, vectors: usize, size: i32): void {
  let trace: f64 = 0;
  memory.fill(vectors, 0, (<usize>(size * size)) << 3);
  for (let at = 0; at < size; at++) {
    set(vectors, at * size + at, 1);
    trace += get(gram, at * size + at);
  }
  let turned = true;
  for (let sweep = 0; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const entry = get(gram, p * size + q);
        if (abs(entry) <= NEGLIGIBLE * trace) continue;
        const half = (get(gram, q * size + q) - get(gram, p * size + p)) / 2;
        const tangent = entry / (half + copysign(sqrt(half * half + entry * entry), half));
        const cosine = 1 / sqrt(1 + tangent * tangent);
        const sine = tangent * cosine;
        rotate(rowAt(gram, p, size), rowAt(gram, q, size), 1, size, cosine, sine);
        rotate(rowAt(gram, p, 1), rowAt(gram, q, 1), size, size, cosine, sine);
        rotate(rowAt(vectors, p, size), rowAt(vectors, q, size), 1, size, cosine, sine);
        turned = true;
      }
    }
  }
}

/**
 * Adds to `fitted` the projection of each table on the `rank` leading directions that the tables
 * have in common along one side. That side has `size` lines, `stride` cells apart, and each line
 * has `length` cells, `step` apart. `scratch` holds 2·size² numbers.
 */
export function project(
  tables: usize,
  weights: usize,
  count: i32,
  fitted: usize,
  size: i32,
  stride: i32,
  length: i32,
  step: i32,
  rank: i32,
  scratch: usize,
): void {
  const gram = scratch;
  const vectors = rowAt(scratch, size, size);
  for (let p = 0; p < size; p++) {
    for (let q = p; q < size; q++) {
      let total: f64 = 0;
      for (let group = 0; group < count; group++) {
        const table = rowAt(tables, group, size * length);
        let product: f64 = 0;
        for (let at = 0; at < length * step; at += step)
          product += get(table, p * stride + at) * get(table, q * stride + at);
        total += get(weights, group) * product;
      }
      set(gram, p * size + q, total);
      set(gram, q * size + p, total);
    }
  }
  diagonalise(gram, vectors, size);
  for (let dimension = 0; dimension < rank; dimension++) {
    let leading = 0;
    for (let at = 1; at < size; at++)
      if (get(gram, at * size + at) > get(gram, leading * size + leading)) leading = at;
    set(gram, leading * size + leading, -Infinity);
    const vector = rowAt(vectors, leading, size);
    for (let group = 0; group < count; group++) {
      const table = rowAt(tables, group, size * length);
      const target = rowAt(fitted, group, size * length);
      for (let at = 0; at < length * step; at += step) {
        let amount: f64 = 0;
        for (let line = 0; line < size; line++)
          amount += get(vector, line) * get(table, line * stride + at);
        for (let line = 0; line < size; line++) {
          set(
            target,
            line * stride + at,
            get(target, line * stride + at) + amount * get(vector, line),
          );
        }
      }
    }
  }
}
