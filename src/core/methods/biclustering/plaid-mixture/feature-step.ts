// The part of the M-step that fits each feature's levels and variances.
import { cholesky, choleskySolve } from '@core/numeric/cholesky';
import { rowOf, zeros } from '@core/numeric/matrix';
import { dot, sum } from '@core/numeric/vector';
import type { Expectations } from './expectations';
import {
  levelRows,
  meansOf,
  precisionRows,
  precisionsOf,
  shiftOf,
  type Membership,
  type Observations,
  type Parameters,
} from './model';

/** Per feature, weighted moments of the residuals of all samples with one membership. */
interface Moments {
  membership: Membership;
  counts: Float64Array;
  sums: Float64Array;
  squares: Float64Array;
}

/** The share of a feature's variance that always counts as noise, or ties would fit perfectly. */
const VARIANCE_FLOOR = 0.01;
/** Damps the step, so that it exists for an empty cluster or for two that coincide. */
const DAMPING = 1e-6;

function residualMoments(data: Observations, parameters: Parameters, expected: Expectations) {
  const features = data.points.columns;
  const memberships = new Set(expected.placements.map(({ membership }) => membership));
  return [...memberships].map((membership): Moments => {
    const means = meansOf(parameters, membership);
    const [counts, sums, squares] = [0, 1, 2].map(() => new Float64Array(features));
    for (const { sample, weights, membership: own } of expected.placements) {
      if (own !== membership) continue;
      const cells = rowOf(data.points, sample);
      const shift = shiftOf(parameters, sample, membership);
      for (let at = 0; at < features; at++) {
        const residual = cells[at] - shift - means[at];
        counts[at] += weights[at];
        sums[at] += weights[at] * residual;
        squares[at] += weights[at] * residual * residual;
      }
    }
    return { membership, counts, sums, squares };
  });
}

/** Weighted least squares, a feature at a time. */
function fitLevels(data: Observations, parameters: Parameters, moments: Moments[]): void {
  const { structure, levels } = parameters;
  const size = levels.rows;
  const terms = moments
    .filter(({ membership }) => structure.ownBaselines || membership > 0)
    .map(({ membership, counts, sums }) => {
      const rows = levelRows(structure, membership);
      return { counts, sums, rows, precisions: precisionsOf(parameters, membership) };
    });
  const [normal, factor] = [zeros(size, size), zeros(size, size)];
  const gradient = new Float64Array(size);
  for (let feature = 0; feature < levels.columns; feature++) {
    normal.values.fill(0);
    gradient.fill(0);
    for (let row = 0; row < size; row++) {
      normal.values[row * size + row] = DAMPING / data.variances[feature];
    }
    for (const { counts, sums, rows, precisions } of terms) {
      const weight = counts[feature] * precisions[feature];
      for (const row of rows) {
        gradient[row] += sums[feature] * precisions[feature];
        for (const column of rows) normal.values[row * size + column] += weight;
      }
    }
    if (!cholesky(normal, factor)) continue;
    const step = choleskySolve(factor, gradient);
    for (let row = 0; row < size; row++) levels.values[row * levels.columns + feature] += step[row];
  }
}

function fitCommonBaseline(parameters: Parameters, moments: Moments[], selection: Float64Array) {
  const background = moments.find(({ membership }) => membership === 0);
  if (!background) return;
  const weights = precisionsOf(parameters, 0).map((precision, at) => precision * selection[at]);
  const total = dot(weights, background.counts);
  const level = rowOf(parameters.levels, 0);
  if (total > 0) level.fill(level[0] + dot(weights, background.sums) / total);
}

/**
 * Where clusters overlap, a cell's precision is the mean of theirs. Sharing the cell among them in
 * proportion minorises the likelihood; with one variance, this is the mean squared residual.
 */
function fitPrecisions(data: Observations, parameters: Parameters, moments: Moments[]): void {
  const { structure, precisions } = parameters;
  const features = precisions.columns;
  const [shared, squared] = [0, 1].map(() => new Float64Array(precisions.values.length));
  for (const { membership, counts, squares } of moments) {
    const combined = precisionsOf(parameters, membership);
    const rows = precisionRows(structure, membership);
    for (const row of rows) {
      for (let feature = 0, at = row * features; feature < features; feature++, at++) {
        shared[at] += (counts[feature] * precisions.values[at]) / combined[feature] / rows.length;
        squared[at] += squares[feature] / rows.length;
      }
    }
  }
  shared.forEach((count, at) => {
    if (!(count > 0)) return;
    const floor = VARIANCE_FLOOR * data.variances[at % features];
    precisions.values[at] = 1 / Math.max(squared[at] / count, floor);
  });
}

/** Brings the moments up to date with means that have moved from `before`. */
function recentre({ counts, sums, squares }: Moments, before: Float64Array, after: Float64Array) {
  for (let at = 0; at < counts.length; at++) {
    const moved = after[at] - before[at];
    squares[at] += moved * (moved * counts[at] - 2 * sums[at]);
    sums[at] -= moved * counts[at];
  }
}

export function fitFeatures(
  data: Observations,
  parameters: Parameters,
  expected: Expectations,
): void {
  const moments = residualMoments(data, parameters, expected);
  const before = moments.map(({ membership }) => meansOf(parameters, membership));
  fitLevels(data, parameters, moments);
  if (!parameters.structure.ownBaselines)
    fitCommonBaseline(parameters, moments, expected.selection);
  moments.forEach((own, at) => recentre(own, before[at], meansOf(parameters, own.membership)));
  fitPrecisions(data, parameters, moments);
}

/** Splits a cluster's levels into μ and the feature effects β, which sum to zero when selected. */
export function splitLevels(
  levels: Float64Array,
  selection: Float64Array,
): { overall: number; effects: Float64Array } {
  const overall = dot(levels, selection) / sum(selection) || 0;
  return { overall, effects: levels.map((level) => level - overall) };
}
