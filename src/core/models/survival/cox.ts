import { cholesky, choleskyInverse } from '../../numeric/cholesky';
import { columnsOf, diagonalOf, matrixOf, rowOf, rowsOf, zeros } from '../../numeric/matrix';
import type { Matrix } from '../../numeric/matrix';
import type { Concave } from '../../numeric/optimise/newton';
import { standardiseColumns, varies } from '../../numeric/standardise';
import { addScaled, dot, standardDeviation } from '../../numeric/vector';
import { maximise, type Likelihood } from '../effects/likelihood';
import type { FollowUp } from './follow-up';
import { hazardData, riskSets, risksOf, type HazardData } from './risk-sets';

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

export function partialLikelihood(data: HazardData): Concave {
  const { design } = data;
  return (coefficients) => {
    const gradient = new Float64Array(design.columns);
    const information = zeros(design.columns, design.columns);
    let objective = 0;
    const risks = risksOf(design, coefficients);
    for (const { subject, total, mean, covariance } of riskSets(data, risks)) {
      objective += Math.log(risks[subject] / total);
      addScaled(gradient, rowOf(design, subject), 1);
      addScaled(gradient, mean, -1);
      addScaled(information.values, covariance.values, 1);
    }
    return { objective, derivatives: () => ({ gradient, information }) };
  };
}

/**
 * The slope of ln |I| is the sum over events of cov(x, (x − μ)ᵀI⁻¹(x − μ)) in the risk set. With
 * xᵀI⁻¹x as one more column, the risk sets' own covariances hold all of that.
 */
function penaltySlope(data: HazardData, coefficients: Float64Array, inverse: Matrix): Float64Array {
  const size = data.design.columns;
  const inverseRows = rowsOf(inverse);
  const solved = (values: Float64Array) => inverseRows.map((row) => dot(row, values));
  const rows = rowsOf(data.design).map((values) => [...values, dot(values, solved(values))]);
  const design = matrixOf(rows.length, size + 1, (row, column) => rows[row][column]);
  const slope = new Float64Array(size);
  const risks = risksOf(data.design, coefficients);
  for (const { mean, covariance } of riskSets({ ...data, design }, risks)) {
    const direction = [...solved(mean.subarray(0, size)).map((value) => -value), 0.5];
    for (let at = 0; at < size; at++) slope[at] += dot(rowOf(covariance, at), direction);
  }
  return slope;
}

export function coxLikelihood(data: HazardData): Likelihood {
  return {
    size: data.design.columns,
    evaluate: partialLikelihood(data),
    penaltySlope: (coefficients, inverse) => penaltySlope(data, coefficients, inverse),
  };
}

/**
 * Proportional hazards regression on subjects × covariates (no intercept). Null when there are no
 * events, or a covariate is constant or follows from the others.
 */
export function fitCox(followUp: FollowUp, covariates: Matrix): CoxFit | null {
  const columns = columnsOf(covariates);
  if (!columns.every(varies)) return null;
  const scales = columns.map(standardDeviation);
  const likelihood = coxLikelihood(hazardData(followUp, standardiseColumns(covariates)));
  const atOrigin = likelihood.evaluate(new Float64Array(columns.length));
  const start = cholesky(atOrigin.derivatives().information);
  if (!start || diagonalOf(start).some((pivot) => pivot < 1e-5)) return null;
  const summit = maximise(likelihood);
  if (!summit) return null;
  const variances = diagonalOf(choleskyInverse(summit.factor));
  return {
    coefficients: summit.point.map((value, at) => value / scales[at]),
    standardErrors: variances.map((value, at) => Math.sqrt(value) / scales[at]),
    logLikelihood: summit.objective,
    nullLogLikelihood: atOrigin.objective,
    converged: summit.converged,
  };
}
