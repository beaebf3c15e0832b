import { normalCdf } from '../../numeric/distributions';
import { selectColumns, type Matrix } from '../../numeric/matrix';
import { orthonormalRows, removeSpan } from '../../numeric/orthonormal';
import { dot, indices, mean, ranks } from '../../numeric/vector';
import { centreRows } from '../../models/feature-rows';
import { FOLDS } from '../folds';
import type { Basis, Cohort, Fold } from './fold';
import type { Split } from './gene-scores';
import { adjustedOutcome } from './outcome-model';

const FIRST_TESTED = 2;

/** Each of the later folds, predicted from the folds before it. The last is also a usual fold. */
export function forwardSplits(folds: number[]): Split<number[]>[] {
  const patients = indices(folds.length);
  return indices(FOLDS)
    .slice(FIRST_TESTED)
    .map((fold) => ({
      train: patients.filter((at) => folds[at] < fold),
      test: patients.filter((at) => folds[at] === fold),
    }));
}

function residualOn(basis: Matrix, values: number[]): Float64Array {
  const centre = mean(values);
  return removeSpan(
    Float64Array.from(values, (value) => value - centre),
    basis,
  );
}

/**
 * A one-sided test that the labels, or the score, predict the outcome beyond the covariates. In ordinary
 * cross-validation each fold both trains and tests the others, so chance patterns count twice and
 * pooled p-values come out too small. Here no outcome is used for training before it has been
 * tested, which makes the folds' score statistics uncorrelated (a martingale). Only the `independent` samples are tested.
 */
export function forwardPValue(
  { outcome, covariates }: Cohort,
  blocks: Fold[],
  independent: Set<number>,
  basis: Basis,
): number {
  const adjusted = adjustedOutcome(outcome, covariates);
  const response = outcome.kind === 'continuous' ? ranks(adjusted) : adjusted;
  let [total, variance] = [0, 0];
  for (const block of blocks) {
    const patients = block.patients.filter(({ patient }) => independent.has(patient));
    const tested = patients.map(({ patient }) => patient);
    const known = orthonormalRows(centreRows(selectColumns(covariates, tested)));
    const said = patients.map(({ expected }) => expected[basis]);
    const score = residualOn(known, said);
    const residual = residualOn(
      known,
      tested.map((patient) => response[patient]),
    );
    const degrees = tested.length - known.rows - 1;
    const correlation =
      dot(score, residual) / Math.sqrt(dot(score, score) * dot(residual, residual));
    if (degrees < 2 || new Set(said).size < 2 || !Number.isFinite(correlation)) continue;
    // Models that learnt from more patients are better, and count for more.
    const weight = block.training.ids.length;
    total += weight * degrees * correlation;
    variance += weight ** 2 * degrees;
  }
  return variance > 0 ? normalCdf(-total / Math.sqrt(variance)) : 1;
}
