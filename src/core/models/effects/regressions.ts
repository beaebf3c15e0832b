// Each takes subjects × covariates of full rank, without an intercept, and is null if it cannot be fitted.
import { cholesky, choleskyInverse, choleskySolve, solvePositive } from '../../numeric/cholesky';
import {
  chiSquaredTail,
  fisherTail,
  studentQuantile,
  studentTwoSided,
} from '../../numeric/distributions';
import { columnsOf, diagonalOf, matrixOf, rowsOf, submatrix, zeros } from '../../numeric/matrix';
import type { Matrix } from '../../numeric/matrix';
import { crossProduct } from '../../numeric/products';
import { logistic, softplus } from '../../numeric/special';
import { standardisationOf, standardiseColumns } from '../../numeric/standardise';
import { addScaled, dot, mean, sum } from '../../numeric/vector';
import type { CompetingFollowUp } from '../survival/competing';
import { coxLikelihood } from '../survival/cox';
import { fitFineGray } from '../survival/fine-gray';
import type { FollowUp } from '../survival/follow-up';
import { hazardData } from '../survival/risk-sets';
import { firthRegression } from './firth';
import { maximise, regressionAt, waldEffect, type Likelihood, type Regression } from './likelihood';

/** Fits to standardised covariates, and answers in their own units. */
function standardised(covariates: Matrix, fit: (design: Matrix) => Regression | null) {
  const scalings = columnsOf(covariates).map(standardisationOf);
  const model = fit(standardiseColumns(covariates));
  if (!model) return null;
  const effect = (column: number) => {
    const { estimate, low, high, p } = model.effect(column);
    const { scale } = scalings[column];
    return { estimate: estimate / scale, low: low / scale, high: high / scale, p };
  };
  return { ...model, effect };
}

function plainOrFirth(likelihood: Likelihood, toPenalise = likelihood): Regression | null {
  const summit = maximise(likelihood);
  return summit?.converged ? regressionAt(likelihood, summit) : firthRegression(toPenalise);
}

/** Log hazard ratios. Firth's correction is defined with Breslow's rule for ties. */
export function coxRegression(followUp: FollowUp, covariates: Matrix): Regression | null {
  return standardised(covariates, (design) => {
    const data = hazardData(followUp, design);
    return plainOrFirth(coxLikelihood(data), coxLikelihood({ ...data, rule: 'breslow' }));
  });
}

/** The intercept comes last, so that columns keep their numbers. */
function logisticLikelihood(values: ArrayLike<number>, design: Matrix): Likelihood {
  const size = design.columns + 1;
  const rows = rowsOf(design).map((row) => Float64Array.of(...row, 1));
  return {
    size,
    evaluate(point) {
      const logits = rows.map((row) => dot(row, point));
      return {
        objective: -sum(logits.map((logit, at) => softplus(values[at] ? -logit : logit))),
        derivatives() {
          const [gradient, information] = [new Float64Array(size), zeros(size, size)];
          const lines = rowsOf(information);
          rows.forEach((row, at) => {
            const [yes, no] = [logistic(logits[at]), logistic(-logits[at])];
            addScaled(gradient, row, values[at] ? no : -yes);
            lines.forEach((line, column) => addScaled(line, row, yes * no * row[column]));
          });
          return { gradient, information };
        },
      };
    },
    penaltySlope(point, inverse) {
      const [slope, lines] = [new Float64Array(size), rowsOf(inverse)];
      for (const row of rows) {
        const chance = logistic(dot(row, point));
        const spread = sum(lines.map((line, at) => row[at] * dot(line, row)));
        addScaled(slope, row, spread * chance * (1 - chance) * (0.5 - chance));
      }
      return slope;
    },
  };
}

/** Log odds ratios, for values of 0 and 1. */
export function logisticRegression(
  values: ArrayLike<number>,
  covariates: Matrix,
): Regression | null {
  return standardised(covariates, (design) => plainOrFirth(logisticLikelihood(values, design)));
}

function waldStatistic(point: Float64Array, covariance: Matrix, columns: number[]): number {
  const part = columns.map((at) => point[at]);
  const solved = solvePositive(submatrix(covariance, columns), part);
  return solved ? dot(part, solved) : NaN;
}

/** Residuals with less than this share of the variance are rounding error. */
const EXACT_FIT = 1e-12;

/** Differences in the mean, with t limits and F tests. */
export function linearRegression(values: ArrayLike<number>, covariates: Matrix): Regression | null {
  return standardised(covariates, (design) => {
    const centre = mean(values);
    const centred = matrixOf(design.rows, 1, (row) => values[row] - centre);
    const factor = cholesky(crossProduct(design, design));
    const degrees = design.rows - design.columns - 1;
    if (!factor || degrees < 1) return null;
    const point = choleskySolve(factor, crossProduct(design, centred).values);
    const left = sum(rowsOf(design).map((row, at) => (centred.values[at] - dot(row, point)) ** 2));
    if (left <= EXACT_FIT * dot(centred.values, centred.values)) return null;
    const [noise, inverse] = [left / degrees, choleskyInverse(factor)];
    return {
      isFirth: false,
      effect(column) {
        const [estimate, error] = [point[column], Math.sqrt(noise * diagonalOf(inverse)[column])];
        const margin = studentQuantile(0.975, degrees) * error;
        const p = studentTwoSided(estimate / error, degrees);
        return { estimate, low: estimate - margin, high: estimate + margin, p };
      },
      testOfZero(columns) {
        const ratio = waldStatistic(point, inverse, columns) / columns.length / noise;
        return fisherTail(ratio, columns.length, degrees);
      },
    };
  });
}

/** Log subdistribution hazard ratios. The weights leave no true likelihood, so every test is Wald's. */
export function fineGrayRegression(
  followUp: CompetingFollowUp,
  covariates: Matrix,
): Regression | null {
  return standardised(covariates, (design) => {
    const fit = fitFineGray(followUp, design);
    if (!fit) return null;
    const { coefficients, covariance } = fit;
    return {
      isFirth: false,
      effect: (column) => waldEffect(coefficients[column], diagonalOf(covariance)[column]),
      testOfZero: (columns) =>
        chiSquaredTail(waldStatistic(coefficients, covariance, columns), columns.length),
    };
  });
}
