// An estimated increasing link: a positive blend of cubic I-splines.
import { normalQuantile } from '../../numeric/distributions';
import { clamp, dot, indices, linearSpace, mean, sortedQuantile } from '../../numeric/vector';

/**
 * H(y) = Σ wⱼ (Iⱼ(y) − meansⱼ), with wⱼ = aⱼ² / Σ loadings · a². H is thus held near a standard
 * normal score, and the curve and the noise keep parameters of their own, as under any other link.
 */
export interface SplineLink {
  kind: 'spline';
  /** The two ends included. */
  knots: number[];
  means: number[];
  loadings: number[];
  /** The a that make H follow the values' normal scores. */
  start: number[];
  /** On a rounded score H is taken across each value's step, or it could gain by being steep just at the values. */
  isAveraged: boolean;
}

const KNOTS = 5;

function padded(knots: number[]): number[] {
  const [first, last] = [knots[0], knots[knots.length - 1]];
  return [first, first, first, ...knots, last, last, last];
}

/** The I-splines and their slopes at a value. Outside the knots they are those at the nearer end. */
export function iSplines(knots: number[], value: number): { heights: number[]; slopes: number[] } {
  const t = padded(knots);
  const y = clamp(value, t[0], t[t.length - 1]);
  const piece = Math.min(
    t.findLastIndex((knot) => knot <= y),
    knots.length + 1,
  );
  const over = (height: number, from: number, to: number) =>
    height === 0 ? 0 : height / (t[to] - t[from]);
  const raise = (lower: number[], degree: number) =>
    lower.slice(1).map((next, at) => {
      const rising = (y - t[at]) * over(lower[at], at, at + degree);
      return rising + (t[at + degree + 1] - y) * over(next, at + 1, at + degree + 1);
    });
  const steps = t.slice(1).map((_, at) => +(at === piece));
  const quadratics = raise(raise(steps, 1), 2);
  const heights = raise(quadratics, 3).slice(1);
  for (let at = heights.length - 2; at >= 0; at--) heights[at] += heights[at + 1];
  return { heights, slopes: heights.map((_, at) => 3 * over(quadratics[at + 1], at + 1, at + 4)) };
}

/** The same, from the two edges of a step around the value. */
export function averagedSplines(
  knots: number[],
  value: number,
  step: number,
): ReturnType<typeof iSplines> {
  const middle = clamp(value, knots[0] + step / 2, knots[knots.length - 1] - step / 2);
  const [low, high] = [-step, step].map((span) => iSplines(knots, middle + span / 2).heights);
  return {
    heights: low.map((height, at) => (height + high[at]) / 2),
    slopes: low.map((height, at) => (high[at] - height) / step),
  };
}

/** Knots at the quartiles of the values inside `range`, or of the distinct ones where those are tied. */
export function quantileKnots(values: Float64Array, [low, high]: [number, number]): number[] {
  const inside = values.filter((value) => value >= low && value <= high).sort();
  const knotsOf = (sorted: Float64Array) =>
    indices(KNOTS)
      .map((at) => sortedQuantile(sorted, at / (KNOTS - 1)))
      .with(0, low)
      .with(-1, high);
  const usual = knotsOf(inside);
  const isTied = usual.some((knot, at) => knot <= usual[at - 1]);
  return isTied ? knotsOf(inside.filter((value, at) => value !== inside[at - 1])) : usual;
}

/** The link's constants need no more values than this. */
const MOST_VALUES = 500;

export function splineLink(values: Float64Array, knots: number[], isAveraged: boolean): SplineLink {
  const sorted = values.toSorted();
  const count = Math.min(MOST_VALUES, sorted.length);
  const shares = indices(count).map((at) => (at + 0.5) / count);
  const sample = shares.map((share) => sortedQuantile(sorted, share));
  const scores = shares.map(normalQuantile);
  const rows = sample.map((value) => iSplines(knots, value).heights);
  const columns = rows[0].map((_, at) => rows.map((row) => row[at]));
  const scoreNear = (value: number) =>
    scores[Math.min(count - 1, sample.filter((other) => other < value).length)];
  // A spline is close to its coefficients at the means of successive knots.
  const t = padded(knots);
  const heights = indices(columns.length + 1).map((at) => scoreNear(mean(t.slice(at + 1, at + 4))));
  return {
    kind: 'spline',
    knots,
    isAveraged,
    means: columns.map(mean),
    loadings: columns.map((column) => Math.max(1e-3, dot(column, scores) / count)),
    start: heights.slice(1).map((height, at) => Math.sqrt(Math.max(0.1, height - heights[at]))),
  };
}

/** The w of these a, and 2a / Σ loadings · a², which every derivative by an a carries. */
export function linkWeights(
  { loadings }: SplineLink,
  roots: Float64Array,
): Record<'weights' | 'rates', Float64Array> {
  const squares = roots.map((root) => root * root);
  const total = dot(squares, loadings);
  return {
    weights: squares.map((square) => square / total),
    rates: roots.map((root) => (2 * root) / total),
  };
}

/** Values from the first knot to the last, in so many equal steps between each two. */
export function knotGrid({ knots }: SplineLink, steps: number): number[] {
  const later = knots
    .slice(1)
    .flatMap((knot, at) => linearSpace(knots[at], knot, steps + 1).slice(1));
  return [knots[0], ...later];
}
