import { covariateNames, type CovariateCoding } from '@core/data/covariates';
import { InputError } from '@core/data/errors';
import { baselineCovariates, visitsOf, type Visits } from '@core/data/visits';
import { columnOf, matrixOf, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { standardisationOf, type Standardisation } from '@core/numeric/standardise';
import { extent, indices, mean, sum } from '@core/numeric/vector';
import type { Workspace } from '@core/numeric/workspace';
import { curveBasis, curveTerms, termCount, type CurveBasis } from './basis';
import type { Options } from './options';

/** How data in the analyst's units become the standardised numbers that the priors describe. */
export interface Design {
  basis: CurveBasis;
  response: Standardisation;
  codings: CovariateCoding[];
  /** `pair` holds the two values of a yes/no covariate. */
  covariates: (Standardisation & { pair: [number, number] | null })[];
  /** A rough standardised noise variance, which sets the scale of the variances' priors. */
  roughNoise: number;
}

/** Courses with their covariates. A subject may have no visit. */
export interface Courses extends Pick<Visits, 'offsets' | 'times' | 'values'> {
  /** subjects × encoded covariates. */
  baseline: Matrix;
}

/** The response is the last column of `means` and `deviations`, so one product gives residuals. */
export interface SubjectTerms {
  offsets: Int32Array;
  visitCounts: Int32Array;
  mostVisits: number;
  /** The number of time terms, which the covariates follow. */
  terms: number;
  /** subjects × (terms + covariates + 1): the means over each subject's visits. */
  means: Matrix;
  /** visits × (terms + 1): the distances from those means. */
  deviations: Matrix;
  isBinary: boolean[];
  /** subjects × (2 · covariates + 1): each covariate and its square, then the number 1. */
  powers: Matrix;
  roughNoise: number;
}

const SMALLEST_ROUGH_NOISE = 1e-4;

export const coursesOf = (visits: Visits): Courses => ({
  offsets: visits.offsets,
  times: visits.times,
  values: visits.values,
  baseline: baselineCovariates(visits),
});

function roughNoiseOf(visits: Visits, { scale }: Standardisation): number {
  const { values } = visits.values;
  const halfSquares = indices(visits.ids.length).flatMap((subject) =>
    visitsOf(visits, subject)
      .slice(1)
      .map((visit) => ((values[visit] - values[visit - 1]) / scale) ** 2 / 2),
  );
  if (halfSquares.length === 0) return 0.5;
  return Math.max(SMALLEST_ROUGH_NOISE, mean(halfSquares));
}

export function designOf(visits: Visits, options: Options): Design {
  const baseline = baselineCovariates(visits);
  const response = standardisationOf(visits.values.values);
  return {
    basis: curveBasis(visits.times, options),
    response,
    codings: visits.codings,
    covariates: indices(baseline.columns).map((column) => {
      const values = columnOf(baseline, column);
      return {
        ...standardisationOf(values),
        pair: new Set(values).size === 2 ? extent(values) : null,
      };
    }),
    roughNoise: roughNoiseOf(visits, response),
  };
}

function powersOf({ covariates, codings }: Design, baseline: Matrix): Matrix {
  return matrixOf(baseline.rows, 2 * covariates.length + 1, (subject, cell) => {
    const column = cell >> 1;
    if (column === covariates.length) return 1;
    const { centre, scale, pair } = covariates[column];
    const value = baseline.values[subject * baseline.columns + column];
    if (!pair) return ((value - centre) / scale) ** (1 + (cell % 2));
    if (pair.includes(value)) return +(value === pair[1]);
    throw new InputError(
      'unknown-level',
      `"${covariateNames(codings)[column]}" was always ${pair[0]} or ${pair[1]} when the model was fitted, so ${value} cannot be used. Recode it as one of them.`,
    );
  });
}

export function problemOf(
  design: Design,
  { offsets, times, values, baseline }: Courses,
): SubjectTerms {
  const { basis, response, covariates } = design;
  const terms = termCount(basis);
  const means = zeros(baseline.rows, terms + covariates.length + 1);
  const deviations = zeros(times.length, terms + 1);
  for (const subject of indices(baseline.rows)) {
    const own = visitsOf({ offsets }, subject);
    const rows = own.map((visit) => [
      ...curveTerms(basis, times[visit]),
      (values.values[visit] - response.centre) / response.scale,
    ]);
    const centre = indices(terms + 1).map(
      (column) => sum(rows.map((row) => row[column])) / Math.max(1, own.length),
    );
    own.forEach((visit, at) =>
      rowOf(deviations, visit).set(rows[at].map((cell, column) => cell - centre[column])),
    );
    const scaled = rowOf(baseline, subject).map(
      (value, column) => (value - covariates[column].centre) / covariates[column].scale,
    );
    rowOf(means, subject).set([...centre.slice(0, terms), ...scaled, centre[terms]]);
  }
  const visitCounts = offsets.slice(1).map((end, subject) => end - offsets[subject]);
  return {
    offsets,
    visitCounts,
    mostVisits: extent(visitCounts)[1],
    terms,
    means,
    deviations,
    isBinary: covariates.map(({ pair }) => pair !== null),
    powers: powersOf(design, baseline),
    roughNoise: design.roughNoise,
  };
}

/** Saves copying the data to the kernels for every product. */
export function inWorkspace(problem: SubjectTerms, space: Workspace): SubjectTerms {
  const { means, deviations, powers } = problem;
  return {
    ...problem,
    means: space.copy(means),
    deviations: space.copy(deviations),
    powers: space.copy(powers),
  };
}

/** One subject's standardised covariates. */
export function covariatesOf({ means, terms }: SubjectTerms, subject: number): Float64Array {
  return rowOf(means, subject).subarray(terms, means.columns - 1);
}
