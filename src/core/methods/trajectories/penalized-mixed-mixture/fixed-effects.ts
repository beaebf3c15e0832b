import type { Covariance } from '@core/models/wide-mixed/covariance';
import {
  residualsOf,
  termProducts,
  weightedDot,
  weightedVisits,
  type Members,
} from '@core/models/wide-mixed/design';
import { columnOf, zeros, type Matrix } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import { levelOf, shrink, type Penalty } from './penalty';

const MOST_ENTERING = 10;
const MOST_SWEEPS = 200;
/** A set this large is usually a poor start overfitting, which is not worth solving exactly. */
const LARGE_SET = { terms: 30, sweeps: 10 };
const SETTLED_GAIN = 1e-10;

export function selectedTerms(coefficients: Float64Array): number[] {
  return indices(coefficients.length).filter((term) => term === 0 || coefficients[term] !== 0);
}

/** The log-likelihood's slope in every coefficient. */
export function scoresOf(
  covariance: Covariance,
  coefficients: Float64Array,
  members: Members,
): Float64Array {
  const residuals = residualsOf(covariance.design, coefficients, members.subjects);
  return termProducts(covariance.design, covariance.solve(residuals), members);
}

/** The selected terms, and those that most want to enter, up to half as many as there are visits. */
function workingSet(
  coefficients: Float64Array,
  scores: Float64Array,
  penalty: Penalty,
  visits: number,
) {
  const selected = selectedTerms(coefficients);
  const excess = (term: number) =>
    Math.abs(scores[term]) / penalty.scales[term] - levelOf(penalty, term);
  const room = Math.max(0, Math.min(MOST_ENTERING, Math.floor(visits / 2) - selected.length));
  const entering = indices(scores.length)
    .filter((term) => term > 0 && coefficients[term] === 0 && excess(term) > 0)
    .sort((first, second) => excess(second) - excess(first));
  return [...selected, ...entering.slice(0, room)];
}

/** Σ w XᵀV⁻¹X for these terms. */
function gramOf(covariance: Covariance, terms: number[], members: Members): Matrix {
  const { design } = covariance;
  const columns = terms.map((term) => columnOf(design.terms, term));
  const gram = zeros(terms.length, terms.length);
  columns.forEach((column, row) => {
    const solved = covariance.solve(column);
    for (let at = 0; at <= row; at++) {
      const entry = weightedDot(design, members, columns[at], solved);
      gram.values[row * terms.length + at] = gram.values[at * terms.length + row] = entry;
    }
  });
  return gram;
}

/**
 * Coordinate descent for fixed variances. Only the working set's cross-products are formed. The
 * level moves with every coefficient, which could not move far without it.
 */
export function improveCoefficients(
  covariance: Covariance,
  start: Float64Array,
  members: Members,
  penalty: Penalty,
): Float64Array {
  const allScores = scoresOf(covariance, start, members);
  const terms = workingSet(start, allScores, penalty, weightedVisits(covariance.design, members));
  const gram = gramOf(covariance, terms, members).values;
  const scores = Float64Array.from(terms, (term) => allScores[term]);
  const coefficients = start.slice();
  const size = terms.length;
  if (!(gram[0] > 0)) return coefficients;
  const move = (row: number, change: number) => {
    coefficients[terms[row]] += change;
    for (let at = 0; at < size; at++) scores[at] -= change * gram[row * size + at];
  };
  move(0, scores[0] / gram[0]);
  const mostSweeps = size > LARGE_SET.terms ? LARGE_SET.sweeps : MOST_SWEEPS;
  for (let sweep = 0, gain = Infinity; sweep < mostSweeps && gain > SETTLED_GAIN; sweep++) {
    gain = 0;
    for (let row = 1; row < size; row++) {
      const term = terms[row];
      const whole = gram[row * size + row];
      const curvature = whole - gram[row] ** 2 / gram[0];
      // A term that is constant in this class has no effect apart from the level.
      const next =
        curvature > 1e-9 * whole
          ? shrink(penalty, term, coefficients[term] + scores[row] / curvature, curvature)
          : 0;
      const change = next - coefficients[term];
      if (change === 0) continue;
      move(row, change);
      move(0, scores[0] / gram[0]);
      gain += curvature * change ** 2;
    }
  }
  return coefficients;
}
