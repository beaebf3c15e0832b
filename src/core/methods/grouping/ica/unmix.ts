import { fixedPointStep, type Contrast } from '@core/models/independence';
import { singularSystem } from '@core/numeric/eigen';
import { mapMatrix, matrixOf, rowOf, rowsOf, type Matrix } from '@core/numeric/matrix';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import { dot, indices, mean } from '@core/numeric/vector';

export type Algorithm = 'fastica' | 'infomax' | 'easi';

/** In a small study FastICA can circle for ever unless its later steps are shortened. */
const UNDAMPED_STEPS = 30;
const RATE = 0.25;
const TOLERANCE = 1e-7;

/** The nearest matrix with orthonormal rows. */
export function decorrelate(matrix: Matrix): Matrix {
  const { left, right } = singularSystem(matrix);
  return crossProduct(left, right);
}

/** The relative gradient of extended infomax, or of EASI, which keeps the sources uncorrelated. */
function relativeGradient(sources: Matrix, algorithm: Algorithm): Matrix {
  const { rows, columns } = sources;
  const squashed = mapMatrix(sources, Math.tanh);
  const covariance = multiplyByTransposed(sources, sources).values.map((value) => value / columns);
  const moments = multiplyByTransposed(squashed, sources).values.map((value) => value / columns);
  // 1 for a source with heavy tails, −1 for one with light tails.
  const tails = indices(rows).map((row) => {
    const flatness = mean(rowOf(squashed, row).map((value) => 1 - value * value));
    return flatness * covariance[row * (rows + 1)] >= moments[row * (rows + 1)] ? 1 : -1;
  });
  return matrixOf(rows, rows, (row, column) => {
    const shared =
      +(row === column) -
      covariance[row * rows + column] -
      tails[row] * moments[row * rows + column];
    return algorithm === 'easi' ? shared + tails[column] * moments[column * rows + row] : shared;
  });
}

function step(unmixing: Matrix, signals: Matrix, algorithm: Algorithm, contrast: Contrast): Matrix {
  if (algorithm === 'fastica') return decorrelate(fixedPointStep(unmixing, signals, contrast));
  const change = multiply(relativeGradient(multiply(unmixing, signals), algorithm), unmixing);
  return mapMatrix(unmixing, (value, at) => value + RATE * change.values[at]);
}

/** How far the rows moved, whatever their signs. */
function movement(before: Matrix, after: Matrix): number {
  const moves = indices(before.rows).map((row) => {
    const [first, second] = [rowOf(before, row), rowOf(after, row)];
    return dot(first, first) + dot(second, second) - 2 * Math.abs(dot(first, second));
  });
  return Math.max(...moves);
}

/** Half-way from each row to the next, or to its negative if that is nearer. */
function halfStep(before: Matrix, after: Matrix): Matrix {
  const signs = indices(before.rows).map((row) =>
    Math.sign(dot(rowOf(before, row), rowOf(after, row))),
  );
  const values = before.values.map(
    (value, at) => value + signs[Math.floor(at / before.columns)] * after.values[at],
  );
  return decorrelate({ ...before, values });
}

/** Unmixes white signals × samples, from an orthonormal start. */
export function unmix(
  signals: Matrix,
  start: Matrix,
  {
    algorithm,
    contrast,
    iterations,
  }: { algorithm: Algorithm; contrast: Contrast; iterations: number },
): { unmixing: Matrix; converged: boolean } {
  let unmixing = start;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const next = step(unmixing, signals, algorithm, contrast);
    const moved = movement(unmixing, next);
    if (!Number.isFinite(moved)) break;
    const damped = algorithm === 'fastica' && iteration > UNDAMPED_STEPS;
    unmixing = damped ? halfStep(unmixing, next) : next;
    if (moved < TOLERANCE * RATE ** 2) return { unmixing, converged: true };
  }
  return { unmixing, converged: false };
}

const SAME_COMPONENT = 0.99;

/** In any order and with any signs. The signals are white, so a cosine is a correlation. */
export function haveSameComponents(first: Matrix, second: Matrix): boolean {
  const [own, others] = [rowsOf(first), rowsOf(second)];
  const areAlike = (a: Float64Array, b: Float64Array) =>
    Math.abs(dot(a, b)) >= SAME_COMPONENT * Math.sqrt(dot(a, a) * dot(b, b));
  return own.every((row) => others.some((other) => areAlike(row, other)));
}
