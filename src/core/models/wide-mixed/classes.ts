import { hardMemberships } from '../../numeric/labels';
import {
  columnOf,
  columnsOf,
  matrixOf,
  rowOf,
  softmaxRows,
  transpose,
  zeros,
  type Matrix,
} from '../../numeric/matrix';
import type { Random } from '../../numeric/random';
import { standardiseColumns } from '../../numeric/standardise';
import { argMax, indices } from '../../numeric/vector';
import { kMeans } from '../kmeans';
import { startingVariances, type Regression } from './covariance';
import { weightedDot, weightedVisits, type Design, type Members } from './design';

export interface ClassRegression extends Regression {
  share: number;
}

export interface Posterior {
  /** Classes × subjects. */
  memberships: Matrix;
  logLikelihood: number;
}

/** Bayes' rule, from each class's share and its log density for every subject. */
export function posteriorOf(
  classes: readonly { share: number }[],
  logDensities: Float64Array[],
): Posterior {
  const k = classes.length;
  const logShares = classes.map(({ share }) => Math.log(share));
  const joint = matrixOf(
    logDensities[0].length,
    k,
    (subject, at) => logShares[at] + logDensities[at][subject],
  );
  const logLikelihood = softmaxRows(joint);
  return { memberships: transpose(joint), logLikelihood };
}

/** Each subject's most probable class, from 0. */
export function likeliestClasses({ memberships }: Posterior): number[] {
  return columnsOf(memberships).map(argMax);
}

export function membershipsOfLabels(labels: ArrayLike<number>, k: number): Matrix {
  return transpose(hardMemberships(labels, k));
}

/** Only a level, with variances to match these members' spread about it. */
export function flatRegression(design: Design, members: Members, effects: number[]): Regression {
  const { response, terms } = design;
  const visits = weightedVisits(design, members) || 1;
  const level = weightedDot(design, members, response, columnOf(terms, 0)) / visits;
  const variance = weightedDot(design, members, response, response) / visits - level ** 2;
  const coefficients = new Float64Array(terms.columns);
  coefficients[0] = level;
  return { coefficients, variances: startingVariances(effects, Math.max(variance, 1e-4)) };
}

/** Subjects × 3, standardised: the level, a slope shrunk for short follow-up, and the log scatter. */
function courseSummaries({ offsets, response, terms }: Design): Matrix {
  const summaries = zeros(offsets.length - 1, 3);
  const times = columnOf(terms, 1);
  for (let subject = 0; subject < summaries.rows; subject++) {
    const [time, value] = [times, response].map((all) =>
      all.subarray(offsets[subject], offsets[subject + 1]),
    );
    const average = (term: (visit: number) => number) =>
      time.reduce((total, _, visit) => total + term(visit), 0) / time.length;
    const [middle, level] = [average((at) => time[at]), average((at) => value[at])];
    const spread = average((at) => (time[at] - middle) ** 2) + 0.5 / time.length;
    const slope = average((at) => (time[at] - middle) * value[at]) / spread;
    const scatter = average((at) => (value[at] - level - slope * (time[at] - middle)) ** 2);
    rowOf(summaries, subject).set([level, slope, Math.log(scatter + 0.01)]);
  }
  return standardiseColumns(summaries);
}

/** Labels from 0 by k-means on the courses: by level, by level and slope, then by random blends. */
export function partitionByCourse(
  design: Design,
  k: number,
  variant: number,
  random: Random,
): Int32Array {
  const summaries = courseSummaries(design);
  const fixed = [
    [1, 0.1, 0],
    [1, 1, 0],
  ];
  const emphasis = fixed[variant] ?? indices(3).map(() => random.uniform());
  summaries.values = summaries.values.map((value, at) => value * emphasis[at % 3]);
  return kMeans(summaries, k, random, { starts: variant < fixed.length ? 5 : 1 }).labels;
}

/** Equal classes at random: the start for classes that differ only in what covariates do. */
export function randomPartition(subjects: number, k: number, random: Random): number[] {
  return random.shuffle(indices(subjects).map((subject) => subject % k));
}

/** Largest first; among classes of one size, lowest level first. */
export function inFixedOrder<Class extends ClassRegression>(
  classes: Class[],
  subjects: number,
): Class[] {
  const size = ({ share }: Class) => Math.round(share * subjects);
  return [...classes].sort(
    (first, second) => size(second) - size(first) || first.coefficients[0] - second.coefficients[0],
  );
}

/** Responses at the design's visits, drawn from one regression about its `fitted` values. */
export function drawResponses(
  design: Design,
  fitted: Float64Array,
  { variances }: Regression,
  random: Random,
): Float64Array {
  const { effects, factor, residual } = variances;
  const { offsets, terms } = design;
  const drawn = fitted.map((value) => random.normal(value, Math.sqrt(residual)));
  for (let subject = 0; subject < offsets.length - 1; subject++) {
    const shocks = effects.map(() => random.normal());
    effects.forEach((term, effect) => {
      const own = rowOf(factor, effect).reduce((total, cell, at) => total + cell * shocks[at], 0);
      for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
        drawn[visit] += own * terms.values[visit * terms.columns + term];
      }
    });
  }
  return drawn;
}
