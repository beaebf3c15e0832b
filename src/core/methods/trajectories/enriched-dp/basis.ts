import { symmetricEigen } from '@core/numeric/eigen';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { dot, indices, sortedQuantile } from '@core/numeric/vector';
import type { Options } from './options';

/** The level and the slope, which come before the penalised terms. */
export const FREE_TERMS = 2;

/** Functions of the position in `timeRange`, from 0 to 1. */
export type CurveBasis = { timeRange: [number, number] } & (
  | { kind: 'linear' }
  | { kind: 'b-spline' }
  /** `weights` turn the cubed distances from the knots into terms with independent priors. */
  | { kind: 'thin-plate'; knots: number[]; weights: Float64Array[] }
);

const B_SPLINE_KNOTS = [0, 0, 0, 0, 1 / 3, 2 / 3, 1, 1, 1, 1];
const NEGLIGIBLE_EIGENVALUE = 1e-12;
const TANGENT_STEP = 1e-3;

export function curveBasis(times: Float64Array, options: Options): CurveBasis {
  const distinct = Float64Array.from(new Set(times)).sort();
  const [from, to] = [distinct[0], distinct[distinct.length - 1]];
  const timeRange: [number, number] = [from, to];
  if (options.curve === 'linear' || distinct.length < 3) return { kind: 'linear', timeRange };
  if (options.curve === 'b-spline') return { kind: 'b-spline', timeRange };
  const count = Math.min(options.knots, distinct.length);
  const knots = indices(count).map(
    (at) => (sortedQuantile(distinct, (at + 1) / (count + 1)) - from) / (to - from),
  );
  const penalty = matrixOf(count, count, (a, b) => Math.abs(knots[a] - knots[b]) ** 3);
  // The penalty matrix is indefinite, so its root is taken from the eigenvalues' sizes.
  const { values, vectors } = symmetricEigen(penalty);
  const weights = indices(count)
    .filter((at) => Math.abs(values[at]) > NEGLIGIBLE_EIGENVALUE * values[0])
    .map((at) => rowOf(vectors, at).map((cell) => cell / Math.sqrt(Math.abs(values[at]))));
  return { kind: 'thin-plate', timeRange, knots, weights };
}

/** By the Cox–de Boor recursion. */
function cubicBSplines(position: number): number[] {
  const knots = B_SPLINE_KNOTS;
  const span = 3 + Math.min(2, Math.floor(3 * position));
  const rise = (from: number, to: number) => (to > from ? (position - from) / (to - from) : 0);
  let splines = indices(knots.length - 1).map((at) => +(at === span));
  for (let degree = 1; degree <= 3; degree++) {
    const lower = splines;
    splines = indices(lower.length - 1).map(
      (at) =>
        rise(knots[at], knots[at + degree]) * lower[at] +
        (1 - rise(knots[at + 1], knots[at + degree + 1])) * lower[at + 1],
    );
  }
  return splines;
}

function termsInside(basis: CurveBasis, position: number): number[] {
  const free = [1, Math.sqrt(12) * (position - 0.5)];
  if (basis.kind === 'linear') return free;
  if (basis.kind === 'b-spline') return [...free, ...cubicBSplines(position)];
  const cubes = basis.knots.map((knot) => Math.abs(position - knot) ** 3);
  return [...free, ...basis.weights.map((weights) => dot(weights, cubes))];
}

/** Beyond the fitted times a curve follows its tangent, where a cubic would run away. */
export function curveTerms(basis: CurveBasis, time: number): number[] {
  const [from, to] = basis.timeRange;
  const position = (time - from) / (to - from);
  const edge = Math.min(1, Math.max(0, position));
  const terms = termsInside(basis, edge);
  if (position === edge) return terms;
  const step = edge === 1 ? TANGENT_STEP : -TANGENT_STEP;
  const inner = termsInside(basis, edge - step);
  return terms.map((term, at) => term + ((position - edge) * (term - inner[at])) / step);
}

export const termCount = (basis: CurveBasis): number => termsInside(basis, 0).length;
