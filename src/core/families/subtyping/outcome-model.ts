import type { CovariateCoding } from '@core/data/covariates';
import type { Outcome } from '@core/data/outcome';
import { binaryErrors } from '@core/models/class-regression/binary';
import { continuousErrors, type Loss } from '@core/models/class-regression/continuous';
import { ClassRegression, type ErrorModel } from '@core/models/class-regression/regression';
import { classIndicators } from '@core/models/multinomial/model';
import { LogLogisticErrors } from '@core/models/survival/log-logistic';
import { dot, mean, standardDeviation, sum } from '@core/numeric/vector';
import { withWorkspace, type Workspace } from '@core/numeric/workspace';
import type { Estimate } from '@core/analysis/results';
import { positiveTimes, type Cohort } from './cohort';

/** How the outcome depends on the subtype, on its own scale: itself, log odds or log time. */
export interface OutcomeModel {
  kind: Outcome['kind'];
  /** One per subtype, at the covariates' means. */
  intercepts: number[];
  codings: CovariateCoding[];
  /** `column` is a position among the encoded covariates; `effect` is per unit. */
  covariates: { name: string; column: number; mean: number; effect: number }[];
  /** Null for a yes/no outcome. */
  scale: number | null;
}

/** A measurement is fitted standardised, so that its units cannot change the result. */
function unitsOf({ kind, values }: Outcome): { origin: number; unit: number } {
  if (kind !== 'continuous') return { origin: 0, unit: 1 };
  return { origin: mean(values), unit: standardDeviation(values) };
}

function errorsOf(outcome: Outcome, loss: Loss): ErrorModel {
  if (outcome.kind === 'binary') return binaryErrors(outcome.values);
  if (outcome.kind === 'survival')
    return new LogLogisticErrors(positiveTimes(outcome.values), outcome.events);
  const { origin, unit } = unitsOf(outcome);
  return continuousErrors(
    outcome.values.map((value) => (value - origin) / unit),
    loss,
  );
}

export function outcomeRegression(
  space: Workspace,
  cohort: Cohort,
  k: number,
  loss: Loss = 'squared',
): ClassRegression {
  return new ClassRegression(space, errorsOf(cohort.outcome, loss), cohort.covariates.values, k);
}

/** Classes × samples, for `ClassRegression.fit`; labels count from 0. */
export function weightedMemberships(
  labels: ArrayLike<number>,
  k: number,
  weights: Float64Array,
): Float64Array {
  return classIndicators(labels, k).map((member, cell) => member * weights[cell % weights.length]);
}

/** How far each outcome lies above what the covariates predict; 0 for samples of weight 0. */
export function outcomeResiduals(
  cohort: Cohort,
  weights: Float64Array,
  robust = false,
): Float64Array {
  return withWorkspace((space) => {
    const regression = outcomeRegression(space, cohort, 1, robust ? 'huber' : 'squared');
    // One more step leaves each sample's pull on the location among the cells.
    regression.improve(
      regression.fit(weights, { maxIterations: 50, tolerance: 1e-4 }).parameters,
      weights,
    );
    return new Float64Array(regression.cells.slopes);
  });
}

/** The size of each gene's correlation with `outcomeResiduals`, where weights are 0 or 1. */
export function outcomeCorrelations(
  cohort: Cohort,
  weights: Float64Array,
  robust = false,
): Float64Array {
  const residuals = outcomeResiduals(cohort, weights, robust);
  const { rows, columns, values } = cohort.genes.values;
  const count = sum(weights);
  const residualSquares = dot(residuals, residuals);
  return new Float64Array(rows).map((_, gene) => {
    let total = 0;
    let squares = 0;
    let product = 0;
    for (let sample = 0; sample < columns; sample++) {
      const value = weights[sample] * values[gene * columns + sample];
      total += value;
      squares += value * value;
      product += value * residuals[sample];
    }
    const spread = squares - (total * total) / count;
    return spread > 1e-9 && residualSquares > 0
      ? Math.abs(product) / Math.sqrt(spread * residualSquares)
      : 0;
  });
}

/** From the parameters of an `outcomeRegression`. */
export function outcomeModelOf(cohort: Cohort, k: number, parameters: Float64Array): OutcomeModel {
  const { kind } = cohort.outcome;
  const { origin, unit } = unitsOf(cohort.outcome);
  const { names, rows, means, deviations } = cohort.covariates;
  return {
    kind,
    intercepts: Array.from(parameters.subarray(0, k), (value) => origin + unit * value),
    codings: cohort.codings,
    covariates: names.map((name, at) => {
      return {
        name,
        column: rows[at],
        mean: means[at],
        effect: (unit * parameters[k + at]) / deviations[at],
      };
    }),
    scale: kind === 'binary' ? null : unit * Math.exp(parameters[k + names.length]),
  };
}

/** Turns an `outcomeRegression`'s log-likelihood into that of the outcome in its own units. */
export function logLikelihoodInUnits({ outcome }: Cohort, logLikelihood: number): number {
  return logLikelihood - outcome.values.length * Math.log(unitsOf(outcome).unit);
}

/** No intervals: the subtypes were chosen to differ, so the usual ones would be far too narrow. */
export function outcomeEstimates({ intercepts, covariates, scale }: OutcomeModel): Estimate[] {
  return [
    ...intercepts.map((value, at) => ({ name: `Intercept of subtype ${at + 1}`, value })),
    ...covariates.map(({ name, effect }) => ({ name, value: effect })),
    ...(scale === null ? [] : [{ name: 'Scale of the errors', value: scale }]),
  ].map((estimate) => ({ ...estimate, interval: null }));
}
