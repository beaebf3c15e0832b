import { mapMatrix, rowOf, softmaxRows, type Matrix } from '@core/numeric/matrix';
import { iterate, type Climb } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { crossProduct, multiplyByTransposed } from '@core/numeric/products';
import { indices, sum } from '@core/numeric/vector';

/** In cluster c, a sample's count of feature f is Poisson with mean depth × rates[c, f]. */
export interface PoissonMixture {
  weights: number[];
  rates: Matrix;
}

/** Its objective is the log-likelihood. */
export interface PoissonRun extends Climb {
  mixture: PoissonMixture;
  memberships: Matrix;
}

/** A rate of exactly 0 would let one stray count rule a group out for ever. */
const LEAST_COUNT = 1e-6;
const SMALLEST_GROUP = 0.5;

/** `counts` is samples × features. The objective leaves out the terms that no parameter changes. */
export function expect(
  counts: Matrix,
  depths: Float64Array,
  { weights, rates }: PoissonMixture,
): { memberships: Matrix; objective: number } {
  const k = weights.length;
  const memberships = multiplyByTransposed(counts, mapMatrix(rates, Math.log));
  const totals = weights.map((_, cluster) => sum(rowOf(rates, cluster)));
  const logWeights = weights.map(Math.log);

  for (let sample = 0; sample < counts.rows; sample++) {
    for (let cluster = 0; cluster < k; cluster++) {
      memberships.values[sample * k + cluster] +=
        logWeights[cluster] - depths[sample] * totals[cluster];
    }
  }
  return { memberships, objective: softmaxRows(memberships) };
}

function maximise(counts: Matrix, depths: Float64Array, memberships: Matrix): PoissonMixture {
  const k = memberships.columns;
  const rates = crossProduct(memberships, counts);
  const weights = indices(k).map((cluster) => {
    let [size, exposure] = [0, 0];
    for (let sample = 0; sample < counts.rows; sample++) {
      size += memberships.values[sample * k + cluster];
      exposure += memberships.values[sample * k + cluster] * depths[sample];
    }
    const own = rowOf(rates, cluster);
    for (let at = 0; at < own.length; at++) own[at] = Math.max(LEAST_COUNT, own[at]) / exposure;
    return size / counts.rows;
  });
  return { weights, rates };
}

/** Null when a cluster empties. `offset` is added to the objective, to make it the log-likelihood. */
export function fitPoissonMixture(
  { counts, depths, offset }: { counts: Matrix; depths: Float64Array; offset: number },
  start: Matrix,
  stopping: Stopping,
): PoissonRun | null {
  let memberships = start;
  let mixture = maximise(counts, depths, start);
  const climb = iterate((iteration) => {
    if (iteration > 0) mixture = maximise(counts, depths, memberships);
    if (Math.min(...mixture.weights) * counts.rows < SMALLEST_GROUP) return NaN;
    const expected = expect(counts, depths, mixture);
    memberships = expected.memberships;
    return expected.objective + offset;
  }, stopping);
  return Number.isFinite(climb.objective) ? { ...climb, mixture, memberships } : null;
}
