import {
  codeCovariates,
  covariateNames,
  encodeCovariates,
  type CovariateCoding,
} from '@core/data/covariates';
import {
  asMatrixData,
  requireComplete,
  nothingVaries,
  requireSize,
  type Dataset,
  type FeatureMatrix,
} from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { covariateGapWarnings } from '@core/data/follow-up-times';
import type { ValuesOf } from '@core/data/options';
import {
  outcomeColumns,
  outcomeOptions,
  readOutcome,
  selectOutcome,
  type Outcome,
} from '@core/data/outcome';
import type { Table } from '@core/data/table';
import { counted, formatCount, formatNumber, listed } from '@core/data/text';
import { rowOf, selectRows, transpose, zeros, type Matrix } from '@core/numeric/matrix';
import { dot, extent, indices, sum } from '@core/numeric/vector';
import { commonOptions } from '@core/analysis/common-options';
import type { MethodInput } from '@core/analysis/method';

export const cohortOptions = {
  ...outcomeOptions,
  covariates: commonOptions.covariates(
    'Known influences on the outcome, such as age or sex. The subtypes explain what these do not.',
  ),
  categorical: commonOptions.categorical(),
  k: commonOptions.k('subtypes', 1, 10),
};

export type CohortOptions = ValuesOf<typeof cohortOptions>;

/** Variables × samples, each with mean 0 and, as in glmnet, mean square 1. */
export interface Standardised {
  names: string[];
  /** Where each was in the source. */
  rows: number[];
  means: number[];
  deviations: number[];
  values: Matrix;
}

/** The samples that have an outcome and every covariate. */
export interface Cohort extends MethodInput {
  ids: string[];
  genes: Standardised;
  covariates: Standardised;
  codings: CovariateCoding[];
  /** Survival times are as given: see `positiveTimes`. */
  outcome: Outcome;
}

const FEWEST_SAMPLES = 15;
const FEWEST_EVENTS = 5;
const FEW_EVENTS = 20;
export const SAMPLES_PER_SUBTYPE = 5;
const MOST_CELLS = 1.2e8;

/** Writes these samples' standardised values to `target`, unless they are all the same. */
function standardiseRow(source: Float64Array, samples: number[], target: Float64Array) {
  const count = samples.length;
  // Measuring from the first value makes a constant row exactly zero.
  const first = source[samples[0]];
  let total = 0;
  for (let at = 0; at < count; at++) total += source[samples[at]] - first;
  const mean = first + total / count;
  let squares = 0;
  for (let at = 0; at < count; at++) {
    target[at] = source[samples[at]] - mean;
    squares += target[at] * target[at];
  }
  if (squares === 0) return null;
  const deviation = Math.sqrt(squares / count);
  for (let at = 0; at < count; at++) target[at] /= deviation;
  return { mean, deviation };
}

/** Leaves out variables that have one value in all of these samples. */
function standardise(source: Matrix, names: string[], samples: number[]): Standardised {
  const values = zeros(source.rows, samples.length);
  const kept: Standardised = { names: [], rows: [], means: [], deviations: [], values };
  for (let row = 0; row < source.rows; row++) {
    const scale = standardiseRow(rowOf(source, row), samples, rowOf(values, kept.rows.length));
    if (!scale) continue;
    kept.names.push(names[row]);
    kept.rows.push(row);
    kept.means.push(scale.mean);
    kept.deviations.push(scale.deviation);
  }
  values.rows = kept.rows.length;
  values.values = values.values.subarray(0, values.rows * values.columns);
  return kept;
}

/** Leaves out variables that earlier ones determine. */
function withoutRedundant(variables: Standardised): Standardised {
  const basis: Float64Array[] = [];
  const kept = indices(variables.values.rows).filter((row) => {
    let rest = rowOf(variables.values, row);
    for (const earlier of basis) {
      const share = dot(rest, earlier) / dot(earlier, earlier);
      rest = rest.map((value, at) => value - share * earlier[at]);
    }
    const isNew = dot(rest, rest) > 1e-8 * rest.length;
    if (isNew) basis.push(rest);
    return isNew;
  });
  const pick = <Item>(items: Item[]) => kept.map((row) => items[row]);
  const { names, rows, means, deviations, values } = variables;
  return {
    names: pick(names),
    rows: pick(rows),
    means: pick(means),
    deviations: pick(deviations),
    values: selectRows(values, kept),
  };
}

const timeForZero = (times: Float64Array): number =>
  extent(times.filter((time) => time > 0))[0] / 2;

/** A time of 0 has no logarithm, so it counts as half the shortest other time. */
export function positiveTimes(times: Float64Array): Float64Array {
  const replacement = timeForZero(times);
  return times.map((time) => (time > 0 ? time : replacement));
}

/** Throws when the outcome cannot guide anything, and otherwise returns warnings. */
function checkOutcome(outcome: Outcome, table: Table): string[] {
  const place = `${table.name}, column "${outcome.name}"`;
  const { values } = outcome;
  const [least, most] = extent(values);
  if (least === most) {
    throw new InputError(
      'constant-outcome',
      `${place} does not vary between the usable samples. Choose another outcome.`,
    );
  }
  if (outcome.kind === 'continuous') return [];
  const events =
    outcome.kind === 'survival'
      ? sum(outcome.events)
      : Math.min(sum(values), values.length - sum(values));
  const found =
    outcome.kind === 'survival'
      ? counted(events, 'event')
      : `${counted(events, 'sample')} with its rarer value`;
  if (events < FEWEST_EVENTS) {
    throw new InputError(
      'too-few-events',
      `${place} has ${found}; at least ${FEWEST_EVENTS} are needed. Check the coding, or choose another outcome.`,
    );
  }
  return events < FEW_EVENTS ? [`The outcome has only ${found}, which is little to go on.`] : [];
}

function zeroTimeWarnings({ kind, values }: Outcome): string[] {
  const zeroTimes = values.filter((time) => time === 0).length;
  if (kind !== 'survival' || zeroTimes === 0) return [];
  return [
    `The model works with the logarithm of time, so it counts ${counted(zeroTimes, 'follow-up time')} of 0 as ` +
      `${formatNumber(timeForZero(values))}, half the shortest other time.`,
  ];
}

function checkMatrix(matrix: FeatureMatrix): void {
  requireSize(matrix, 1, FEWEST_SAMPLES);
  const { rows, columns } = matrix.values;
  if (rows * columns > MOST_CELLS) {
    const features = formatCount(Math.floor(MOST_CELLS / columns));
    throw new InputError(
      'too-large',
      `${matrix.name} is too large to search. Keep at most its ${features} most variable features.`,
      { option: 'topVariable' },
    );
  }
  requireComplete(matrix);
}

function checkCounts(
  table: Table,
  samples: number,
  covariates: number,
  options: CohortOptions,
): void {
  const needed = Math.max(FEWEST_SAMPLES, 3 * covariates);
  if (samples < needed) {
    throw new InputError(
      'too-few-samples',
      `${table.name} gives the outcome and every covariate for ${counted(samples, 'sample')}; at least ` +
        `${needed} are needed. Check that its ids match the matrix's, or use fewer covariates.`,
    );
  }
  const mostSubtypes = Math.floor(samples / SAMPLES_PER_SUBTYPE);
  if (options.k && options.k[1] > mostSubtypes) {
    throw new InputError(
      'too-many-subtypes',
      `${counted(samples, 'usable sample')} can support at most ${mostSubtypes} subtypes. Ask for fewer.`,
      { option: 'k' },
    );
  }
}

function readCovariates(table: Table, options: CohortOptions) {
  const repeated = options.covariates.find((name) => outcomeColumns(options).includes(name));
  if (repeated !== undefined) {
    throw new InputError(
      'outcome-as-covariate',
      `${table.name}, column "${repeated}" is the outcome, so it cannot also be a covariate.`,
      { option: 'covariates' },
    );
  }
  const codings = codeCovariates(table, options.covariates, options.categorical);
  return { codings, encoded: encodeCovariates(table, codings) };
}

function describeLosses(
  cohort: Omit<Cohort, 'warnings'>,
  matrix: FeatureMatrix,
  withOutcome: number,
): string[] {
  const { rows, columns } = matrix.values;
  const { names } = cohort.covariates;
  const redundant = covariateNames(cohort.codings).filter((name) => !names.includes(name));
  const losses: [number, string, string][] = [
    [columns - withOutcome, 'sample', 'without a known outcome'],
    [withOutcome - cohort.ids.length, 'sample', 'with a gap in a covariate'],
    [rows - cohort.genes.rows.length, 'feature', 'with the same value in every sample'],
    [redundant.length, 'covariate', `that did not vary or repeated others: ${listed(redundant)}`],
  ];
  return losses
    .filter(([count]) => count > 0)
    .map(([count, noun, why]) => `Left out ${counted(count, noun)} ${why}.`);
}

export function readPatients(data: Dataset, options: CohortOptions): Cohort {
  const { matrix, clinical } = asMatrixData(data);
  checkMatrix(matrix);
  const everyOutcome = readOutcome(clinical, options);
  // `readOutcome` has refused data without a clinical table.
  const table = clinical as Table;
  const { codings, encoded } = readCovariates(table, options);
  const withOutcome = indices(matrix.sampleIds.length).filter(
    (sample) => !Number.isNaN(everyOutcome.values[sample]),
  );
  const samples = withOutcome.filter((sample) => !rowOf(encoded, sample).includes(NaN));
  checkCounts(table, samples.length, encoded.columns, options);
  const outcome = selectOutcome(everyOutcome, samples);
  const outcomeWarnings = checkOutcome(outcome, table);
  const genes = standardise(matrix.values, matrix.featureIds, samples);
  if (genes.values.rows === 0) throw nothingVaries(matrix);
  requireSize({ ...matrix, values: genes.values }, 1, FEWEST_SAMPLES);
  const covariates = withoutRedundant(
    standardise(transpose(encoded), covariateNames(codings), samples),
  );
  const cohort = {
    ids: samples.map((sample) => matrix.sampleIds[sample]),
    genes,
    covariates,
    codings,
    outcome,
  };
  const losses = describeLosses(cohort, matrix, withOutcome.length);
  if (everyOutcome.kind === 'survival')
    losses.push(
      ...covariateGapWarnings(table, options.covariates, everyOutcome.events, withOutcome),
    );
  return { ...cohort, warnings: [...losses, ...outcome.warnings, ...outcomeWarnings] };
}

/** For the models that take the logarithm of a survival time. */
export function readCohort(data: Dataset, options: CohortOptions): Cohort {
  const cohort = readPatients(data, options);
  return { ...cohort, warnings: [...cohort.warnings, ...zeroTimeWarnings(cohort.outcome)] };
}
