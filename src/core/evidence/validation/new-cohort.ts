import type { Block } from '../../analysis/sections';
import { codeCovariates, encodeCovariates } from '../../data/covariates';
import type { OptionValues } from '../../data/options';
import type { Outcome } from '../../data/outcome';
import { levelsOf, selectTableRows, type Table } from '../../data/table';
import { listed } from '../../data/text';
import { transpose } from '../../numeric/matrix';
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

/** A saved model holds no clinical model, so that is fitted to the new patients. */
export function newCohortBlocks(
  cohort: NewCohort,
  clinical: Table,
  options: OptionValues,
): Block[] {
  const { outcome, predicted, rows } = cohort;
  const table = selectTableRows(clinical, rows);
  const wanted = namesIn(options.covariates);
  const usable = wanted.filter((name) =>
    table.columns.some((column) => column.name === name && levelsOf(column).length > 1),
  );
  const lacking = wanted.filter((name) => !usable.includes(name));
  const categorical = namesIn(options.categorical).filter((name) => usable.includes(name));
  const covariates = transpose(encodeCovariates(table, codeCovariates(table, usable, categorical)));
  const horizons = horizonsFor(outcome);
  const notes = [
    usable.length > 0 &&
      `The clinical model (${listed(usable, Infinity)}) was fitted to these very patients, which favours it over the saved model.`,
    covariates.values.includes(NaN) && 'It takes a gap in a covariate as the average.',
    lacking.length > 0 &&
      `There is no comparison with ${listed(lacking, Infinity)}, which the new table lacks or holds one value of.`,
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
