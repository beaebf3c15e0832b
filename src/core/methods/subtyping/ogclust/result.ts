import type { GroupFit } from '@core/analysis/results';
import {
  signatureOf,
  subtypeGroups,
  type SubtypeModel,
} from '@core/families/subtyping/new-samples';
import {
  logLikelihoodInUnits,
  outcomeEstimates,
  outcomeModelOf,
} from '@core/families/subtyping/outcome-model';
import type { MultinomialFit } from '@core/models/multinomial/fit';
import {
  matrixOf,
  rowOf,
  selectColumns,
  selectRows,
  transpose,
  type Matrix,
} from '@core/numeric/matrix';
import { indices, mean, order } from '@core/numeric/vector';
import type { Resampling } from './bootstrap';
import { geneEmphasis, type Mixture, type Strength, type Study } from './mixture';

export interface Model extends SubtypeModel {
  /** Standardised signature genes × subtypes. */
  coefficients: Matrix;
  intercepts: Float64Array;
}

export interface Tuning extends Strength {
  refitted: boolean;
}

export interface GridCell extends Tuning {
  k: number;
  genes: number;
  /** The cross-validated gain in log-likelihood. */
  gain: number;
  /** Of the penalised fit; null for one score, which has no likelihood. */
  bic: number | null;
}

export interface Details {
  /** Null when no gene was selected. */
  tuning: Tuning | null;
  /** The signature's rows in the cohort, strongest first. */
  rows: number[];
  /** w: samples × subtypes, given each sample's own outcome as well as its genes. */
  withOutcome: Matrix;
  /** Empty when there was nothing to choose between. */
  grid: GridCell[];
  resampling: Resampling | null;
}

export type Result = GroupFit<Model, Details>;

/** Counts the free parameters that are not zero. */
export function bicOf({ cohort }: Study, fit: MultinomialFit): number {
  const k = fit.intercepts.length;
  const free = (row: number) =>
    Math.min(k - 1, rowOf(fit.coefficients, row).filter((value) => value !== 0).length);
  const parameters = indices(fit.features.length).reduce(
    (total, row) => total + free(row),
    fit.observation.length + k - 1,
  );
  return (
    Math.log(cohort.ids.length) * parameters - 2 * logLikelihoodInUnits(cohort, fit.logLikelihood)
  );
}

/** The length of a gene's coefficients about their mean, which no reference subtype can change. */
function strengthOf(coefficients: Float64Array): number {
  const centre = mean(coefficients);
  return Math.hypot(...coefficients.map((value) => value - centre));
}

/** Per standard deviation of each selected gene, whatever emphasis it was fitted with. */
function standardCoefficients(study: Study, fit: MultinomialFit, mixing: number): Matrix {
  const emphasis = geneEmphasis(study, mixing);
  const { rows, columns, values } = fit.coefficients;
  return matrixOf(
    rows,
    columns,
    (row, k) => values[row * columns + k] * emphasis[fit.features[row]],
  );
}

/** Subtypes are numbered from the lowest outcome (or shortest survival) to the highest. */
export function resultOf(mixture: Mixture, fit: MultinomialFit, tuning: Details['tuning']): Result {
  const { study, k, descent } = mixture;
  const { cohort } = study;
  const subtypes = order(fit.observation.subarray(0, k));
  const bySample = (values: Float64Array) =>
    transpose(selectRows({ rows: k, columns: cohort.ids.length, values }, subtypes));
  const withOutcome = bySample(descent.memberships);
  const coefficients = tuning ? standardCoefficients(study, fit, tuning.mixing) : fit.coefficients;
  const strengths = indices(fit.features.length).map((row) => strengthOf(rowOf(coefficients, row)));
  const ranked = order(strengths, 'down');
  const rows = ranked.map((at) => fit.features[at]);
  const outcome = outcomeModelOf(cohort, k, fit.observation);
  outcome.intercepts = subtypes.map((subtype) => outcome.intercepts[subtype]);
  return {
    k,
    converged: fit.converged,
    logLikelihood: logLikelihoodInUnits(cohort, fit.logLikelihood),
    bic: bicOf(study, fit),
    warnings: [],
    groups: subtypeGroups(cohort.ids, bySample(descent.probabilities), withOutcome),
    features: ranked.map((at) => ({
      id: cohort.genes.names[fit.features[at]],
      score: strengths[at],
    })),
    estimates: outcomeEstimates(outcome),
    summary: { genes: rows.length, ...tuning },
    model: {
      genes: signatureOf(cohort, rows),
      coefficients: selectColumns(selectRows(coefficients, ranked), subtypes),
      intercepts: Float64Array.from(subtypes, (subtype) => fit.intercepts[subtype]),
      outcome,
    },
    details: { tuning, rows, withOutcome, grid: [], resampling: null },
  };
}
