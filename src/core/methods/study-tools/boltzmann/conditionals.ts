// Given the other items, each item follows a logistic regression whose slopes are its weights.
import { defineTask } from '@core/analysis/tasks';
import { chiSquaredTail, normalTwoSided } from '@core/numeric/distributions';
import {
  asRow,
  columnOf,
  copyMatrix,
  diagonalOf,
  rowOf,
  zeros,
  type Matrix,
} from '@core/numeric/matrix';
import type { Concave } from '@core/numeric/optimise/newton';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import { logistic, softplus } from '@core/numeric/special';
import { mean } from '@core/numeric/vector';
import { BIAS_PRECISION, findMode, WEIGHT_PRECISION } from './mode';

/** One entry per item; at the item's own position, its bias. */
export interface Conditional {
  weights: Float64Array;
  variances: Float64Array;
  pValues: Float64Array;
  converged: boolean;
}

/** Wald p-values are too small for rare items, so any that could matter is replaced. */
export const RETESTED_BELOW = 0.15;
/** A precision that holds a weight at zero. */
const HELD = 1e12;

function conditionalLikelihood(values: Matrix, item: number): Concave {
  const { rows, columns } = values;
  const outcome = columnOf(values, item);
  const design = copyMatrix(values);
  for (let row = 0; row < rows; row++) design.values[row * columns + item] = 1;
  const weighted = zeros(rows, columns);
  return (point) => {
    const fields = multiplyByTransposed(asRow(point), design).values;
    let value = 0;
    for (let row = 0; row < rows; row++)
      value += outcome[row] * fields[row] - softplus(fields[row]);
    const derivatives = () => {
      const residuals = zeros(1, rows);
      for (let row = 0; row < rows; row++) {
        const chance = logistic(fields[row]);
        residuals.values[row] = outcome[row] - chance;
        for (let at = row * columns; at < (row + 1) * columns; at++)
          weighted.values[at] = design.values[at] * chance * (1 - chance);
      }
      return {
        gradient: multiply(residuals, design).values,
        information: crossProduct(weighted, design),
      };
    };
    return { objective: value, derivatives };
  };
}

export function fitConditional(values: Matrix, item: number): Conditional {
  const likelihood = conditionalLikelihood(values, item);
  const precisions = new Float64Array(values.columns)
    .fill(WEIGHT_PRECISION)
    .with(item, BIAS_PRECISION);
  const share = mean(columnOf(values, item));
  const start = new Float64Array(values.columns).with(item, Math.log(share / (1 - share)));
  const { point, objective, converged, covariance } = findMode(likelihood, start, precisions);
  const spread = covariance();
  const variances = diagonalOf(spread);
  // As in linear regression, fitting the other items inflates a likelihood ratio by about n / (n − p).
  const deflation = 1 - values.columns / values.rows;
  const pValues = point.map((weight, other) => {
    if (other === item) return 1;
    const wald = normalTwoSided(weight / Math.sqrt(variances[other]));
    if (wald >= RETESTED_BELOW) return wald;
    const near = point.map(
      (entry, at) => entry - (weight * rowOf(spread, other)[at]) / variances[other],
    );
    const without = findMode(likelihood, near.with(other, 0), precisions.with(other, HELD));
    return chiSquaredTail(Math.max(0, 2 * deflation * (objective - without.objective)), 1);
  });
  return { weights: point, variances, pValues, converged };
}

export const conditionalTask = defineTask(
  'boltzmann/conditional',
  (values: Matrix, { item }: { key: string; item: number }) => fitConditional(values, item),
);
