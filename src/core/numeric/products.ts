import binary from './kernels/products.wasm';
import { zeros, type Matrix } from './matrix';
import { defineKernels, isInWorkspace, withWorkspace } from './workspace';

interface ProductKernels {
  multiply(
    a: number,
    aRow: number,
    aStep: number,
    b: number,
    c: number,
    m: number,
    k: number,
    n: number,
  ): void;
  multiplyByTransposed(a: number, b: number, c: number, m: number, k: number, n: number): void;
  dot(x: number, y: number, length: number): number;
  addScaled(y: number, x: number, factor: number, length: number): void;
  addCombination(
    y: number,
    rows: number,
    weights: number,
    weightStep: number,
    count: number,
    length: number,
  ): void;
}

/** The raw kernels, for loops that hold workspace pointers themselves. */
export const productKernels = defineKernels<ProductKernels>(binary);

/** Operands already in the workspace are used where they are; others are copied in and out. */
function onKernels(
  a: Matrix,
  b: Matrix,
  result: Matrix,
  kernel: (a: number, b: number, c: number) => void,
): Matrix {
  return withWorkspace((space) => {
    const first = isInWorkspace(a.values) ? a : space.copy(a);
    const second = b === a ? first : isInWorkspace(b.values) ? b : space.copy(b);
    const target = isInWorkspace(result.values)
      ? result.values
      : space.vector(result.values.length);
    kernel(first.values.byteOffset, second.values.byteOffset, target.byteOffset);
    if (target !== result.values) result.values.set(target);
    return result;
  });
}

function checkSizes(inner: number, other: number, result: Matrix, cells: number): void {
  if (inner !== other) throw new Error(`Inner sizes differ: ${inner} and ${other}.`);
  if (result.values.length !== cells) {
    throw new Error(`Expected a result of ${cells} cells, got ${result.values.length}.`);
  }
}

/** A · B */
export function multiply(a: Matrix, b: Matrix, result = zeros(a.rows, b.columns)): Matrix {
  checkSizes(a.columns, b.rows, result, a.rows * b.columns);
  return onKernels(a, b, result, (left, right, target) =>
    productKernels().multiply(left, 8 * a.columns, 8, right, target, a.rows, b.rows, b.columns),
  );
}

/** Aᵀ · B */
export function crossProduct(a: Matrix, b: Matrix, result = zeros(a.columns, b.columns)): Matrix {
  checkSizes(a.rows, b.rows, result, a.columns * b.columns);
  return onKernels(a, b, result, (left, right, target) =>
    productKernels().multiply(left, 8, 8 * a.columns, right, target, a.columns, b.rows, b.columns),
  );
}

/** A · Bᵀ */
export function multiplyByTransposed(a: Matrix, b: Matrix, result = zeros(a.rows, b.rows)): Matrix {
  checkSizes(a.columns, b.columns, result, a.rows * b.rows);
  return onKernels(a, b, result, (left, right, target) =>
    productKernels().multiplyByTransposed(left, right, target, a.rows, a.columns, b.rows),
  );
}

/** target −= Σ weights[row] · rows[row], over all rows but `own`. `target` and `rows` are in the workspace. */
export function subtractOtherRows(
  target: Float64Array,
  rows: Matrix,
  weights: Float64Array,
  own: number,
): void {
  withWorkspace((space) => {
    const negated = space.vector(rows.rows);
    for (let row = 0; row < rows.rows; row++) negated[row] = row === own ? 0 : -weights[row];
    productKernels().addCombination(
      target.byteOffset,
      rows.values.byteOffset,
      negated.byteOffset,
      8,
      rows.rows,
      target.length,
    );
  });
}
