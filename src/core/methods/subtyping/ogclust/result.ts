import { type GroupFit, groupsFromProbabilities } from '@core/analysis/results';
import { signatureOf, type SubtypeModel } from '@core/families/subtyping/new-samples';
import {
  logLikelihoodInUnits,
  outcomeEstimates,
  outcomeModelOf,
} from '@core/families/subtyping/outcome-model';
import { defineTask } from '@core/analysis/tasks';
import { fitMultinomial, type MultinomialFit } from '@core/models/multinomial/fit';
import { emptyModel } from '@core/models/multinomial/model';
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
import {
  everySample,
  geneEmphasis,
  withMixture,
  type Mixture,
  type Strength,
  type Study,
} from './mixture';
import { mixingOf } from './options';
import type { Candidate } from './path';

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
  /** Of the penalised fit. */
  bic: number;
}

export interface Details {
  /** Null when no gene was selected. */
  tuning: Tuning | null;
  /** The signature's rows in the cohort, strongest first. */
  rows: number[];
  /** π: samples × subtypes. */
  fromGenes: Matrix;
  /** Empty when there was nothing to choose between. */
  grid: GridCell[];
  resampling: Resampling | null;
}

export type Result = GroupFit<Model, Details>;

const FINAL_TOLERANCE = 1e-6;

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
function resultOf(mixture: Mixture, fit: MultinomialFit, tuning: Details['tuning']): Result {
  const { study, k, descent } = mixture;
  const { cohort } = study;
  const subtypes = order(fit.observation.subarray(0, k));
  const bySample = (values: Float64Array) =>
    transpose(selectRows({ rows: k, columns: cohort.ids.length, values }, subtypes));
  const fromGenes = bySample(descent.probabilities);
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
    groups: {
      ...groupsFromProbabilities(cohort.ids, bySample(descent.memberships)),
      extra: { groupFromGenes: groupsFromProbabilities(cohort.ids, fromGenes).labels },
    },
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
    details: { tuning, rows, fromGenes, grid: [], resampling: null },
  };
}

/** Takes a candidate to full convergence; without one, fits the covariates alone. */
export const finish = defineTask(
  'ogclust/finish',
  (study: Study, { candidate }: { key: string; candidate?: Candidate }): Result =>
    withMixture(
      study,
      candidate ?? { k: 1, mixing: mixingOf(study.options) },
      everySample(study.cohort),
      (mixture) => {
        const limits = { maxIterations: study.options.iterations, tolerance: FINAL_TOLERANCE };
        if (!candidate) {
          const start = emptyModel(1, mixture.regression.fit(mixture.weights).parameters);
          return resultOf(mixture, mixture.refit(start, limits), null);
        }
        const { lambda, mixing, refitted, selection } = candidate;
        const penalised = fitMultinomial(mixture.penalised(candidate), selection, limits);
        return resultOf(mixture, refitted ? mixture.refit(penalised, limits) : penalised, {
          lambda,
          mixing,
          refitted,
        });
      },
    ),
);
