// Firth's penalty, ½ ln |information|, keeps estimates finite under separation. Their likelihood is
// then far from symmetric, so limits and tests come from its profile (Heinze and Schemper).
import { cholesky, choleskyInverse, logDeterminant } from '../../numeric/cholesky';
import { Z_95 } from '../../numeric/distributions';
import { diagonalOf, submatrix } from '../../numeric/matrix';
import { quasiNewton, type Objective } from '../../numeric/optimise/quasi-newton';
import { addScaled } from '../../numeric/vector';
import { freePart, likelihoodRatioP, type Likelihood, type Regression } from './likelihood';

const STOPPING = { maxIterations: 200, tolerance: 1e-12 };
const MOST_PROFILE_STEPS = 40;
/** In the signed root of the likelihood ratio. */
const CLOSE_ENOUGH = 1e-6;

function penalised({ evaluate, penaltySlope }: Likelihood, point: Float64Array) {
  const there = evaluate(point);
  const { gradient, information } = there.derivatives();
  const factor = Number.isFinite(there.objective) ? cholesky(information) : null;
  if (!factor) return null;
  const inverse = choleskyInverse(factor);
  addScaled(gradient, penaltySlope(point, inverse), 1);
  const objective = there.objective + logDeterminant(factor) / 2;
  return { point, objective, gradient, information, inverse };
}

type Peak = NonNullable<ReturnType<typeof penalised>>;

/** The information leaves out the penalty's own curvature, so it serves as a preconditioner. */
function climb(likelihood: Likelihood, start: Float64Array, held: number[]): Peak | null {
  const { free, part, whole } = freePart(start, held);
  const objective: Objective = (point, gradient, curvature) => {
    const there = penalised(likelihood, whole(point));
    if (!there) return -Infinity;
    gradient.set(part(there.gradient));
    curvature?.values.set(submatrix(there.information, free).values);
    return there.objective;
  };
  const summit = quasiNewton(objective, part(start), STOPPING);
  return summit.converged ? penalised(likelihood, whole(summit.point)) : null;
}

/** Newton's method on the root of the profile's fall, which is nearly straight, within a bracket. */
function profileLimit(likelihood: Likelihood, best: Peak, column: number, side: number): number {
  let [inside, outside] = [0, Infinity];
  let distance = Math.sqrt(diagonalOf(best.inverse)[column]);
  let from = best.point;
  for (let step = 0; step < MOST_PROFILE_STEPS; step++) {
    const value = best.point[column] + side * distance;
    const peak = climb(likelihood, from.with(column, value), [column]);
    const root = peak ? Math.sqrt(2 * Math.max(0, best.objective - peak.objective)) : Infinity;
    if (Math.abs(root - Z_95) < CLOSE_ENOUGH) return value;
    if (peak && root < Z_95) [inside, from] = [distance, peak.point];
    else outside = distance;
    const slope = peak ? (-side * peak.gradient[column]) / root : NaN;
    const next = distance + (Z_95 - root) / slope;
    const furthest = Math.min(outside, 3 * distance);
    distance = next > inside && next < furthest ? next : (inside + furthest) / 2;
  }
  return NaN;
}

export function firthRegression(likelihood: Likelihood): Regression | null {
  const origin = new Float64Array(likelihood.size);
  const best = climb(likelihood, origin, []);
  if (!best) return null;
  const testOfZero = (columns: number[]) => {
    const without = climb(likelihood, origin, columns);
    return without ? likelihoodRatioP(best.objective - without.objective, columns.length) : NaN;
  };
  return {
    isFirth: true,
    effect: (column) => ({
      estimate: best.point[column],
      low: profileLimit(likelihood, best, column, -1),
      high: profileLimit(likelihood, best, column, 1),
      p: testOfZero([column]),
    }),
    testOfZero,
  };
}
