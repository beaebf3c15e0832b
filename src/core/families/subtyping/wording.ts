import type { Outcome, OutcomeOptions } from '@core/data/outcome';
import { counted, listed } from '@core/data/text';
import { timeUnitOf } from '@core/models/survival/baseline';
import type { Cohort } from './cohort';

const REGRESSIONS = {
  continuous: 'linear regression',
  binary: 'logistic regression with weak normal priors',
  survival: 'a log-logistic accelerated failure time model',
};

export function describeOutcome({ kind, name }: Outcome): string {
  return kind === 'survival' ? `time to the event ("${name}")` : `"${name}"`;
}

/** What the column `predicted` holds, with its unit. */
export function describePredicted(
  kind: Outcome['kind'],
  { outcome, survival }: OutcomeOptions,
): string {
  if (kind === 'survival')
    return `"predicted" is a typical time to the event (its geometric mean), in ${timeUnitOf(survival[0])}. Beyond the training patients’ follow-up it is an extrapolation.`;
  return kind === 'binary'
    ? `"predicted" is the chance, from 0 to 1, of the value of "${outcome}" that sorts last (1 rather than 0, "yes" rather than "no").`
    : `"predicted" is the expected "${outcome}", in that column’s units.`;
}

/** For a Methods section: the data, and how the outcome was related to the subtypes. */
export function describeCohort({ ids, genes, outcome, codings }: Cohort): string {
  const adjusted =
    codings.length > 0
      ? `, adjusted for ${listed(
          codings.map(({ column }) => column),
          Infinity,
        )}`
      : '';
  return (
    `The analysis used ${counted(ids.length, 'sample')} and ${counted(genes.rows.length, 'standardised feature')}. ` +
    `The outcome, ${describeOutcome(outcome)}, was related to subtype by ${REGRESSIONS[outcome.kind]}${adjusted}.`
  );
}

export const OGCLUST_PAPER =
  'Liu P, Fang Y, Ren Z, Tang L, Tseng GC (2020). Outcome-guided disease subtyping for high-dimensional omics data. arXiv preprint.';
