import type { Outcome } from '../../data/outcome';
import { fitCox } from '../../models/survival/cox';
import { subjectsByTime } from '../../models/survival/follow-up';
import { solvePositive } from '../../numeric/cholesky';
import {
  columnOf,
  fromRows,
  rowOf,
  rowsOf,
  selectRows,
  transpose,
  type Matrix,
} from '../../numeric/matrix';
import { multiplyByTransposed } from '../../numeric/products';
import { dot, indices, mean } from '../../numeric/vector';
import { asFollowUp } from '../outcomes';
import { centreRows } from '../../models/feature-rows';
import { orthonormalRows } from '../../numeric/orthonormal';

/** On variables × samples, with centred rows. */
function leastSquares(centred: Matrix, target: Float64Array): Float64Array {
  const gram = multiplyByTransposed(centred, centred);
  const products = Float64Array.from(rowsOf(centred), (row) => dot(row, target));
  return solvePositive(gram, products) ?? products.fill(0);
}

/** The rows that neither stay constant nor follow from earlier ones. */
function informativeRows(centred: Matrix): number[] {
  const kept: number[] = [];
  for (let row = 0; row < centred.rows; row++) {
    if (orthonormalRows(selectRows(centred, [...kept, row])).rows > kept.length) kept.push(row);
  }
  return kept;
}

/**
 * Fits Cox regression for survival and least squares otherwise, on variables × samples. The result
 * predicts from the same variables; larger means higher, likelier or longer.
 */
export function fitOutcomeModel(
  outcome: Outcome,
  variables: Matrix,
): (variables: Matrix) => Float64Array {
  const centred = centreRows(variables);
  const rows = informativeRows(centred);
  const design = selectRows(centred, rows);
  const centres = rows.map((row) => mean(rowOf(variables, row)));
  const isSurvival = outcome.kind === 'survival';
  let weights: Float64Array = new Float64Array(rows.length);
  if (rows.length > 0 && !isSurvival) weights = leastSquares(design, outcome.values);
  if (rows.length > 0 && isSurvival) {
    weights =
      fitCox(asFollowUp(outcome), transpose(design))?.coefficients.map((value) => -value) ??
      weights;
  }
  const intercept = (isSurvival ? 0 : mean(outcome.values)) - dot(weights, centres);
  return (given) => {
    const used = selectRows(given, rows);
    return Float64Array.from(
      indices(given.columns),
      (sample) => intercept + dot(weights, columnOf(used, sample)),
    );
  };
}

/** What the covariates leave unexplained; for survival, expected less observed events. */
export function adjustedOutcome(outcome: Outcome, covariates: Matrix): Float64Array {
  const fitted = fitOutcomeModel(outcome, covariates)(covariates);
  if (outcome.kind !== 'survival') return outcome.values.map((value, at) => value - fitted[at]);
  const risks = fitted.map((value) => Math.exp(-value));
  const ties = subjectsByTime(outcome.values);
  let atRisk = 0;
  const hazards = ties.toReversed().map((tied) => {
    for (const subject of tied) atRisk += risks[subject];
    return tied.filter((subject) => outcome.events[subject]).length / atRisk;
  });
  const residuals = new Float64Array(risks.length);
  let cumulative = 0;
  ties.forEach((tied, at) => {
    cumulative += hazards[ties.length - 1 - at];
    for (const subject of tied)
      residuals[subject] = cumulative * risks[subject] - outcome.events[subject];
  });
  return residuals;
}

/** Variables × samples, with one more variable. */
export function withVariable(variables: Matrix, added: Float64Array): Matrix {
  return fromRows([...indices(variables.rows).map((row) => rowOf(variables, row)), added]);
}
