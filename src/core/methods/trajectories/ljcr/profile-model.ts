// One class's distribution of profiles: a sparse Gaussian for the amounts, times a chance for each
// level. Both count one imaginary subject like the whole cohort, which keeps the density bounded.
import { diagonalPrecision, graphicalLasso, type Precision } from '@core/models/graphical-lasso';
import { membersBy, type Members } from '@core/models/wide-mixed/design';
import { addToDiagonal, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { crossProduct } from '@core/numeric/products';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, sum } from '@core/numeric/vector';
import type { Profiles } from './profiles';

export interface ProfileModel {
  means: Float64Array;
  precision: Precision;
  chances: Float64Array;
}

const SMALLEST_CHANCE = 1e-9;

function weightedSums(matrix: Matrix, { weights, subjects }: Members): Float64Array {
  const { columns, values } = matrix;
  const totals = new Float64Array(columns);
  for (const subject of subjects) {
    const weight = weights[subject];
    for (let at = 0; at < columns; at++) totals[at] += weight * values[subject * columns + at];
  }
  return totals;
}

function cohortShares({ levels }: Profiles): Float64Array {
  return weightedSums(levels, membersBy(new Float64Array(levels.rows).fill(1 / levels.rows)));
}

/** Members × amounts, scaled so that their cross-products are the weighted covariance. */
function deviationsOf(
  amounts: Matrix,
  members: Members,
  means: Float64Array,
  size: number,
): Matrix {
  const { columns, values } = amounts;
  const deviations = zeros(members.subjects.length, columns);
  members.subjects.forEach((subject, row) => {
    const root = Math.sqrt(members.weights[subject] / size);
    for (let at = 0; at < columns; at++) {
      deviations.values[row * columns + at] = root * (values[subject * columns + at] - means[at]);
    }
  });
  return deviations;
}

function precisionOf(deviations: Matrix, size: number, rho: number | null): Precision {
  const { columns, values } = deviations;
  if (rho === null || columns < 2) {
    const variances = new Float64Array(columns).fill(1 / size);
    for (let at = 0; at < values.length; at++) variances[at % columns] += values[at] ** 2;
    return diagonalPrecision(variances);
  }
  const covariance = addToDiagonal(crossProduct(deviations, deviations), 1 / size);
  return graphicalLasso(covariance, rho / size);
}

/** `rho` is the graphical lasso's penalty before division by the class's size; null allows no links. */
export function fitProfileModel(
  profiles: Profiles,
  members: Members,
  rho: number | null,
): ProfileModel {
  const size = Math.max(sum(members.weights), 1e-6);
  const means = weightedSums(profiles.amounts, members).map((total) => total / size);
  const shares = cohortShares(profiles);
  const chances = weightedSums(profiles.levels, members).map((total, level) =>
    Math.max(SMALLEST_CHANCE, (total + shares[level]) / (size + 1)),
  );
  const precision = precisionOf(deviationsOf(profiles.amounts, members, means, size), size, rho);
  return { means, precision, chances };
}

/** What `fitProfileModel` subtracts from the log-likelihood that it maximises. */
export function profilePenalty(
  profiles: Profiles,
  { precision, chances }: ProfileModel,
  rho: number | null,
): number {
  const onLinks = (rho ?? 0) * sum(precision.links.map(({ value }) => Math.abs(value)));
  return onLinks + sum(precision.diagonal) / 2 - dot(cohortShares(profiles), chances.map(Math.log));
}

/** One for each subject. */
export function profileLogDensities(
  { amounts, levels }: Profiles,
  { means, precision, chances }: ProfileModel,
): Float64Array {
  const { diagonal, links } = precision;
  const { rows, columns, values } = amounts;
  const constant = precision.logDeterminant - columns * LOG_TWO_PI;
  const logChances = chances.map(Math.log);
  const deviations = new Float64Array(columns);
  const densities = new Float64Array(rows);
  for (let subject = 0; subject < rows; subject++) {
    let squares = 0;
    for (let at = 0; at < columns; at++) {
      deviations[at] = values[subject * columns + at] - means[at];
      squares += diagonal[at] * deviations[at] ** 2;
    }
    for (const { first, second, value } of links)
      squares += 2 * value * deviations[first] * deviations[second];
    densities[subject] = (constant - squares) / 2 + dot(rowOf(levels, subject), logChances);
  }
  return densities;
}
