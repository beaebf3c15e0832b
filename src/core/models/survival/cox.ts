import { cholesky, choleskyInverse, choleskySolve } from '../../numeric/cholesky';
import { columnOf, matrixOf, rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { dot, indices, mean, standardDeviation } from '../../numeric/vector';
import { subjectsByTime, type FollowUp } from './follow-up';

export interface CoxFit {
  /** Log hazard ratios. */
  coefficients: Float64Array;
  standardErrors: Float64Array;
  logLikelihood: number;
  /** With every coefficient at zero. */
  nullLogLikelihood: number;
  /** False also when a coefficient runs off to infinity, as for a group without events. */
  converged: boolean;
}

const MAX_STEPS = 30;
const MAX_HALVINGS = 20;

/** Sums of risk, risk · x and risk · xxᵀ over a set of subjects. */
class RiskSums {
  total = 0;
  readonly first: Float64Array;
  readonly second: Float64Array;

  constructor(size: number) {
    this.first = new Float64Array(size);
    this.second = new Float64Array(size * size);
  }

  add(values: Float64Array, risk: number): void {
    const size = values.length;
    this.total += risk;
    for (let row = 0; row < size; row++) {
      this.first[row] += risk * values[row];
      for (let column = 0; column < size; column++) {
        this.second[row * size + column] += risk * values[row] * values[column];
      }
    }
  }
}

function partialLikelihood(followUp: FollowUp, design: Matrix, coefficients: Float64Array) {
  const size = design.columns;
  const atRisk = new RiskSums(size);
  const score = new Float64Array(size);
  const information = zeros(size, size);
  let value = 0;
  for (const tied of subjectsByTime(followUp.times).reverse()) {
    const dying = new RiskSums(size);
    let deaths = 0;
    for (const subject of tied) {
      const values = rowOf(design, subject);
      const logRisk = dot(values, coefficients);
      atRisk.add(values, Math.exp(logRisk));
      if (!followUp.events[subject]) continue;
      dying.add(values, Math.exp(logRisk));
      deaths++;
      value += logRisk;
      values.forEach((amount, at) => (score[at] += amount));
    }
    // Efron: tied events leave the risk set in equal fractions.
    for (let death = 0; death < deaths; death++) {
      const gone = death / deaths;
      const total = atRisk.total - gone * dying.total;
      const centre = atRisk.first.map((amount, at) => (amount - gone * dying.first[at]) / total);
      value -= Math.log(total);
      for (let row = 0; row < size; row++) {
        score[row] -= centre[row];
        for (let column = 0; column < size; column++) {
          const at = row * size + column;
          information.values[at] +=
            (atRisk.second[at] - gone * dying.second[at]) / total - centre[row] * centre[column];
        }
      }
    }
  }
  return { value, score, information };
}

/**
 * Proportional hazards regression on subjects × covariates (no intercept). Null when there are no
 * events, or a covariate is constant or follows from the others.
 */
export function fitCox(followUp: FollowUp, covariates: Matrix): CoxFit | null {
  const columns = indices(covariates.columns).map((column) => columnOf(covariates, column));
  const centres = columns.map((column) => mean(column));
  const scales = columns.map((column) => standardDeviation(column));
  if (!scales.every((scale) => scale > 0)) return null;
  const design = matrixOf(
    covariates.rows,
    covariates.columns,
    (row, column) => (columns[column][row] - centres[column]) / scales[column],
  );
  let coefficients = new Float64Array(design.columns);
  let state = partialLikelihood(followUp, design, coefficients);
  let factor = cholesky(state.information);
  const start = factor;
  if (!start || !factor || columns.some((_, at) => rowOf(start, at)[at] < 1e-5)) return null;
  const nullLogLikelihood = state.value;
  let converged = false;
  for (let step = 0; step < MAX_STEPS && !converged; step++) {
    const direction = choleskySolve(factor, state.score);
    const from = coefficients;
    let trial = from;
    let next = state;
    for (let halving = 0; halving < MAX_HALVINGS; halving++) {
      trial = from.map((value, at) => value + direction[at] / 2 ** halving);
      next = partialLikelihood(followUp, design, trial);
      if (next.value >= state.value - 1e-9) break;
    }
    const nextFactor = Number.isFinite(next.value) ? cholesky(next.information) : null;
    if (!nextFactor) break;
    converged = direction.every((amount) => Math.abs(amount) < 1e-7);
    [coefficients, state, factor] = [trial, next, nextFactor];
  }
  const covariance = choleskyInverse(factor);
  return {
    coefficients: coefficients.map((value, at) => value / scales[at]),
    standardErrors: coefficients.map((_, at) => Math.sqrt(rowOf(covariance, at)[at]) / scales[at]),
    logLikelihood: state.value,
    nullLogLikelihood,
    converged,
  };
}
