import { standardisationOf, type Standardisation } from '../numeric/standardise';
import { indices, sortedQuantile } from '../numeric/vector';

/**
 * Functions of the standardised time u = (t − centre) / scale. Both kinds begin with 1 and u, so a
 * random intercept and slope are the leading terms.
 */
export type TimeBasis = Standardisation &
  (
    | { kind: 'polynomial'; degree: number }
    /** A natural cubic spline; the knots are values of u, the two boundary knots included. */
    | { kind: 'spline'; knots: number[] }
  );

export function polynomialBasis(times: Float64Array, degree: number): TimeBasis {
  return { kind: 'polynomial', degree, ...standardisationOf(times) };
}

/** The span of R's `ns(t, df)` with an intercept. Tied knots move to quantiles of distinct times. */
export function splineBasis(times: Float64Array, degreesOfFreedom: number): TimeBasis {
  const { centre, scale } = standardisationOf(times);
  const sorted = times.map((time) => (time - centre) / scale).sort();
  const knotsOf = (values: Float64Array) =>
    indices(degreesOfFreedom + 1).map((at) => sortedQuantile(values, at / degreesOfFreedom));
  const usual = knotsOf(sorted);
  const tied = usual.some((knot, at) => at > 0 && knot - usual[at - 1] < 1e-6);
  const knots = tied ? knotsOf(sorted.filter((value, at) => value !== sorted[at - 1])) : usual;
  return { kind: 'spline', knots, centre, scale };
}

export function basisSize(basis: TimeBasis): number {
  return basis.kind === 'polynomial' ? basis.degree + 1 : basis.knots.length;
}

/** Writes the basis at one time into the first cells of `target`. */
export function evaluateBasis(
  basis: TimeBasis,
  time: number,
  target: Float64Array = new Float64Array(basisSize(basis)),
): Float64Array {
  const u = (time - basis.centre) / basis.scale;
  target[0] = 1;
  if (basis.kind === 'polynomial') {
    for (let power = 1; power <= basis.degree; power++) target[power] = target[power - 1] * u;
    return target;
  }
  // Differences of truncated cubics, whose squares and cubes cancel beyond the last knot.
  const { knots } = basis;
  const last = knots.length - 1;
  const cube = (knot: number) => Math.max(0, u - knots[knot]) ** 3;
  const divided = (knot: number) => (cube(knot) - cube(last)) / (knots[last] - knots[knot]);
  target[1] = u;
  for (let knot = 0; knot < last - 1; knot++) target[knot + 2] = divided(knot) - divided(last - 1);
  return target;
}
