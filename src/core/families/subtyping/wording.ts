import { counted, listed } from '@core/data/text';
import type { Cohort } from './cohort';
import { describeOutcome } from './sections';

const REGRESSIONS = {
  continuous: 'linear regression',
  binary: 'logistic regression with weak normal priors',
  survival: 'a log-logistic accelerated failure time model',
};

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
