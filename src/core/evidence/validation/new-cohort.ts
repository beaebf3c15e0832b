import type { Block } from '../../analysis/sections';
import { codeCovariates, encodeCovariates } from '../../data/covariates';
import { InputError } from '../../data/errors';
import type { OptionValues } from '../../data/options';
import type { Outcome } from '../../data/outcome';
import { selectTableRows, type Table } from '../../data/table';
import { listed } from '../../data/text';
import { columnsOf, fromRows } from '../../numeric/matrix';
import { present } from '../../numeric/vector';
import { namesIn } from '../outcomes';
import { validationBlocks } from './blocks';
import { clinicalForecasts, horizonsFor } from './forecasts';

/** The new patients with a known outcome, in one order throughout. */
export interface NewCohort {
  outcome: Outcome;
  predicted: number[];
  risksBy(time: number): number[];
  /** Their rows in the clinical table. */
  rows: number[];
}

/** One list per encoded column; none for a covariate that is absent, constant or unreadable. */
function encodeIfUsable(table: Table, name: string, categorical: string[]): Float64Array[] {
  try {
    const codings = codeCovariates(
      table,
      [name],
      categorical.filter((other) => other === name),
    );
    return columnsOf(encodeCovariates(table, codings)).filter(
      (values) => new Set(present(values)).size > 1,
    );
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** A saved model holds no clinical model, so that is fitted to the new patients. */
export function newCohortBlocks(
  cohort: NewCohort,
  clinical: Table,
  options: OptionValues,
): Block[] {
  const { outcome, predicted, rows } = cohort;
  const table = selectTableRows(clinical, rows);
  const wanted = namesIn(options.covariates);
  const encoded = wanted.map((name) => encodeIfUsable(table, name, namesIn(options.categorical)));
  const [usable, lacking] = [true, false].map((is) =>
    wanted.filter((_, at) => encoded[at].length > 0 === is),
  );
  const covariates = { ...fromRows(encoded.flat()), columns: rows.length };
  const horizons = horizonsFor(outcome);
  const notes = [
    usable.length > 0 &&
      `The clinical model (${listed(usable, Infinity)}) was fitted to these very patients, which favours it over the saved model.`,
    covariates.values.includes(NaN) && 'It takes a gap in a covariate as the average.',
    lacking.length > 0 &&
      `There is no comparison with ${listed(lacking, Infinity)}, which the new table lacks, or holds too few usable values of.`,
  ];
  return validationBlocks('validation', {
    outcome,
    horizons,
    model: outcome.kind === 'survival' ? horizons.map((time) => cohort.risksBy(time)) : [predicted],
    clinical: clinicalForecasts(outcome, { train: covariates, test: covariates }, horizons),
    hasCovariates: usable.length > 0,
    notes: notes.filter((note) => note !== false),
  });
}
