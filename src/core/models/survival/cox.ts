import { cholesky, choleskyInverse } from '../../numeric/cholesky';
import { columnsOf, diagonalOf, rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { newton } from '../../numeric/optimise/newton';
import { standardiseColumns, varies } from '../../numeric/standardise';
import { dot, standardDeviation } from '../../numeric/vector';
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

const STOPPING = { maxIterations: 30, tolerance: 1e-18 };
/** In standard deviations of a covariate. A longer step with nothing to gain leads to infinity. */
const SETTLED_STEP = 1e-7;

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
  const gradient = new Float64Array(size);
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
      values.forEach((amount, at) => (gradient[at] += amount));
    }
    // Efron: tied events leave the risk set in equal fractions.
    for (let death = 0; death < deaths; death++) {
      const gone = death / deaths;
      const total = atRisk.total - gone * dying.total;
      const centre = atRisk.first.map((amount, at) => (amount - gone * dying.first[at]) / total);
      value -= Math.log(total);
      for (let row = 0; row < size; row++) {
        gradient[row] -= centre[row];
        for (let column = 0; column < size; column++) {
          const at = row * size + column;
          information.values[at] +=
            (atRisk.second[at] - gone * dying.second[at]) / total - centre[row] * centre[column];
        }
      }
    }
  }
  return { objective: value, derivatives: () => ({ gradient, information }) };
}

/**
 * Proportional hazards regression on subjects × covariates (no intercept). Null when there are no
 * events, or a covariate is constant or follows from the others.
 */
export function fitCox(followUp: FollowUp, covariates: Matrix): CoxFit | null {
  const columns = columnsOf(covariates);
  if (!columns.every(varies)) return null;
  const scales = columns.map(standardDeviation);
  const design = standardiseColumns(covariates);
  const evaluate = (point: Float64Array) => partialLikelihood(followUp, design, point);
  const origin = new Float64Array(design.columns);
  const atOrigin = evaluate(origin);
  const start = cholesky(atOrigin.derivatives().information);
  if (!start || diagonalOf(start).some((pivot) => pivot < 1e-5)) return null;
  const summit = newton(
    (point) => (point === origin ? atOrigin : evaluate(point)),
    origin,
    STOPPING,
  );
  if (!summit) return null;
  const { point: coefficients, factor, step } = summit;
  const covariance = choleskyInverse(factor);
  return {
    coefficients: coefficients.map((value, at) => value / scales[at]),
    standardErrors: coefficients.map((_, at) => Math.sqrt(rowOf(covariance, at)[at]) / scales[at]),
    logLikelihood: summit.objective,
    nullLogLikelihood: atOrigin.objective,
    converged: step.every((amount) => Math.abs(amount) < SETTLED_STEP),
  };
}
