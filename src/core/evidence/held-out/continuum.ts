import type { Outcome } from '../../data/outcome';
import { normalQuantile } from '../../numeric/distributions';
import { fromRows } from '../../numeric/matrix';
import { LOG_TWO_PI } from '../../numeric/special';
import { argMin, indices, mean, ranks, standardDeviation, sum } from '../../numeric/vector';
import type { Cohort, HeldOutPatient } from './fold';
import { adjustedOutcome, fitOutcomeModel } from './outcome-model';

export interface Continuum {
  /** The rival score that did best in the held-out patients. */
  rival: number;
  /** The subtypes describe the held-out outcomes clearly better than that score does. */
  beatsScore: boolean;
  /** The held-out patients' genes show a gap between the subtypes. */
  hasGap: boolean;
}

function isClearlyPositive(values: ArrayLike<number>): boolean {
  return (
    mean(values) > (normalQuantile(0.95) * standardDeviation(values)) / Math.sqrt(values.length)
  );
}

/** A risk levels off at both ends of a gradient, where steps would beat a straight line. */
function withBends(score: number[]): number[][] {
  const places = Array.from(ranks(score), (rank) => (2 * rank) / (score.length + 1) - 1);
  return [score, ...[1, 2, 3].map((power) => places.map((place) => place ** power))];
}

/** After the best calibration by these terms, so that only the information in a score counts. */
function squaredErrors(values: Float64Array, terms: number[][]): Float64Array {
  const target: Outcome = { kind: 'continuous', name: '', values, warnings: [] };
  const variables = fromRows(terms);
  return fitOutcomeModel(
    target,
    variables,
  )(variables).map((fitted, at) => (values[at] - fitted) ** 2);
}

/**
 * Subtypes cut from a gradient predict the outcome too, so prediction alone does not show that
 * they exist. Every doubt goes to the continuous score: it is chosen and calibrated on the very
 * patients on whom it is judged. `patients` are the whole cohort, in order. Only the
 * `independent` ones are tested.
 */
export function compareWithContinuum(
  { outcome, covariates }: Cohort,
  patients: HeldOutPatient[],
  independent: Set<number>,
): Continuum {
  const isMeasured = outcome.kind === 'continuous';
  const adjusted = isMeasured
    ? outcome.values.map((value, at) => value - patients[at].fromCovariates)
    : adjustedOutcome(outcome, covariates);
  const rivalErrors = indices(patients[0].rivals.length).map((rival) => {
    const score = patients.map(({ rivals }) => rivals[rival].score);
    return squaredErrors(adjusted, isMeasured ? [score] : withBends(score));
  });
  const rival = argMin(rivalErrors.map(sum));
  const errors = rivalErrors[rival];
  const variance = mean(errors);
  const own = squaredErrors(adjusted, [patients.map(({ expected }) => expected.labels)]);
  // A density also credits subtypes for an outcome that falls into distinct levels.
  const advantages = errors.map((error, at) =>
    isMeasured
      ? patients[at].logDensity + (LOG_TWO_PI + Math.log(variance) + error / variance) / 2
      : error - own[at],
  );
  const tested = [...independent];
  return {
    rival,
    beatsScore: isClearlyPositive(tested.map((at) => advantages[at])),
    hasGap: isClearlyPositive(tested.map((at) => patients[at].separation)),
  };
}
