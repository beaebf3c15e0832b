// The last step of relating latent classes to other columns. Each regression takes every subject's
// probabilities of the classes as given, and so allows for those who were put in the wrong one.
import { symmetricEigen } from '../../numeric/eigen';
import { observedInformation } from '../../numeric/information';
import {
  cellOf,
  matrixOf,
  rowOf,
  rowsOf,
  scaleRows,
  selectRows,
  zeros,
  type Matrix,
} from '../../numeric/matrix';
import { quasiNewton, type Objective } from '../../numeric/optimise/quasi-newton';
import { crossProduct, multiply } from '../../numeric/products';
import { logistic, softplus } from '../../numeric/special';
import {
  addScaled,
  clamp,
  dot,
  indices,
  quantile,
  softmaxInPlace,
  sum,
} from '../../numeric/vector';
import type { FollowUp } from '../survival/follow-up';

/** subjects × classes: the chances of the classes given the visits, and before them. */
export interface Membership {
  posterior: Matrix;
  prior: Matrix;
}

export interface Regression {
  point: Float64Array;
  /** With the membership taken as exact. */
  covariance: Matrix;
  /** How far `point` would move, to first order, under another membership. */
  shiftUnder(membership: Membership): number[];
}

/** Less information than this, or less than none, leaves a direction undetermined. */
const FLAT = 1e-8;
const STOPPING = { maxIterations: 300, tolerance: 1e-10 };

function inverseOf(information: Matrix): Matrix {
  const { values, vectors } = symmetricEigen(information);
  const variances = values.map((value) => 1 / Math.max(FLAT, value));
  return crossProduct(vectors, scaleRows(vectors, variances));
}

const times = (matrix: Matrix, vector: ArrayLike<number>) =>
  rowsOf(matrix).map((row) => dot(row, vector));

/**
 * Each class's mean, by the weights of Bolck, Croon and Hagenaars under proportional assignment.
 * That is least squares on the probabilities, so nothing is assumed of the values' distribution.
 */
export function classMeans(
  membership: Membership,
  subjects: number[],
  values: ArrayLike<number>,
): Regression {
  const design = selectRows(membership.posterior, subjects);
  const inverse = inverseOf(crossProduct(design, design));
  const stepFrom = (point: ArrayLike<number>, { posterior }: Membership) => {
    const score = new Float64Array(design.columns);
    subjects.forEach((subject, at) => {
      const row = rowOf(posterior, subject);
      addScaled(score, row, values[at] - dot(row, point));
    });
    return times(inverse, score);
  };
  const point = Float64Array.from(stepFrom(new Float64Array(design.columns), membership));
  // Residuals as if each subject were left out (HC3), which keeps a small class's interval honest.
  const residuals = rowsOf(design).map(
    (row, at) => (values[at] - dot(row, point)) / Math.max(FLAT, 1 - dot(row, times(inverse, row))),
  );
  const influences = multiply(scaleRows(design, residuals), inverse);
  return {
    point,
    covariance: crossProduct(influences, influences),
    shiftUnder: (other) => stepFrom(point, other),
  };
}

/** The log of one class's factor in a member's likelihood. It writes its derivatives to `slopes`. */
type Factor = (member: number, group: number, point: Float64Array, slopes: Float64Array) => number;

/**
 * Maximises Σ ln Σ posterior · factor. A factor that reweights the classes must keep their chances
 * summing to one, so `isWeight` also subtracts Σ ln Σ prior · factor.
 */
function maximise(
  membership: Membership,
  subjects: number[],
  factor: Factor,
  start: Float64Array,
  isWeight = false,
): Regression {
  const size = start.length;
  const slopes = zeros(membership.posterior.columns, size);
  const byClass = rowsOf(slopes);
  const [logs, weights] = [new Float64Array(slopes.rows), new Float64Array(slopes.rows)];
  const score = new Float64Array(size);
  const addMixture = (chances: Matrix, subject: number, sign: number) => {
    for (let group = 0; group < logs.length; group++)
      weights[group] = logs[group] + Math.log(cellOf(chances, subject, group));
    const total = softmaxInPlace(weights);
    byClass.forEach((row, group) => addScaled(score, row, sign * weights[group]));
    return sign * total;
  };
  const objectiveUnder =
    ({ posterior, prior }: Membership): Objective =>
    (point, gradient, curvature) => {
      gradient.fill(0);
      curvature?.values.fill(0);
      let total = 0;
      subjects.forEach((subject, member) => {
        slopes.values.fill(0);
        byClass.forEach((row, group) => (logs[group] = factor(member, group, point, row)));
        score.fill(0);
        total += addMixture(posterior, subject, 1);
        if (isWeight) total += addMixture(prior, subject, -1);
        addScaled(gradient, score, 1);
        if (curvature) score.forEach((own, at) => addScaled(rowOf(curvature, at), score, own));
      });
      return Number.isFinite(total) ? total : -Infinity;
    };
  const gradientOf = (objective: Objective) => (point: Float64Array) => {
    const gradient = new Float64Array(size);
    objective(point, gradient);
    return gradient;
  };
  const objective = objectiveUnder(membership);
  const { point } = quasiNewton(objective, start, STOPPING);
  const covariance = inverseOf(observedInformation(gradientOf(objective), point, { step: 1e-4 }));
  return {
    point,
    covariance,
    shiftUnder: (other) => times(covariance, gradientOf(objectiveUnder(other))(point)),
  };
}

/** Each class's log odds of a value of 1. Both 0 and 1 must occur. */
export function classLogOdds(
  membership: Membership,
  subjects: number[],
  values: ArrayLike<number>,
): Regression {
  const factor: Factor = (member, group, point, slopes) => {
    slopes[group] = values[member] - logistic(point[group]);
    return values[member] * point[group] - softplus(point[group]);
  };
  const overall = Math.log(sum(values) / (subjects.length - sum(values)));
  const start = new Float64Array(membership.posterior.columns).fill(overall);
  return maximise(membership, subjects, factor, start);
}

const EVENTS_PER_PIECE = 15;
const MOST_PIECES = 6;

/** Where a piecewise constant hazard changes, so that each piece has about as many events. */
export function hazardCuts({ times: exits, events }: FollowUp): number[] {
  const ends = Array.from(exits).filter((_, at) => events[at]);
  const pieces = clamp(Math.floor(ends.length / EVENTS_PER_PIECE), 1, MOST_PIECES);
  const cuts = new Set(indices(pieces - 1).map((at) => quantile(ends, (at + 1) / pieces)));
  return [...cuts].filter((cut) => cut > 0 && ends.some((end) => end > cut));
}

/** The log hazard ratio of each class but the first, and then the first's log hazard in each piece. */
export function classHazards(
  membership: Membership,
  subjects: number[],
  followUp: FollowUp,
): Regression {
  const { times: exits, events } = followUp;
  const ratios = membership.posterior.columns - 1;
  const edges = [0, ...hazardCuts(followUp), Infinity];
  const exposures = matrixOf(subjects.length, edges.length - 1, (member, piece) =>
    Math.max(0, Math.min(exits[member], edges[piece + 1]) - edges[piece]),
  );
  const lastPieces = Array.from(exits, (exit) => edges.slice(1).findIndex((end) => exit <= end));
  const factor: Factor = (member, group, point, slopes) => {
    const logRatio = group > 0 ? point[group - 1] : 0;
    let cumulative = 0;
    for (let piece = 0; piece <= lastPieces[member]; piece++) {
      const own = cellOf(exposures, member, piece) * Math.exp(logRatio + point[ratios + piece]);
      slopes[ratios + piece] = -own;
      cumulative += own;
    }
    const last = ratios + lastPieces[member];
    slopes[last] += events[member];
    if (group > 0) slopes[group - 1] = events[member] - cumulative;
    return events[member] * (logRatio + point[last]) - cumulative;
  };
  const start = new Float64Array(ratios + exposures.columns);
  start.fill(Math.log(sum(events) / sum(exits)), ratios);
  return maximise(membership, subjects, factor, start);
}

/**
 * A multinomial logistic model of the class. `design` is members × terms, with an intercept. Each
 * class but the first has a run of coefficients, which add to the log odds of the prior.
 */
export function membershipOdds(
  membership: Membership,
  subjects: number[],
  design: Matrix,
): Regression {
  const factor: Factor = (member, group, point, slopes) => {
    if (group === 0) return 0;
    slopes.set(rowOf(design, member), (group - 1) * design.columns);
    return dot(slopes, point);
  };
  const start = new Float64Array((membership.posterior.columns - 1) * design.columns);
  return maximise(membership, subjects, factor, start, true);
}
