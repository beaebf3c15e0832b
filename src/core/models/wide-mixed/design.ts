// A linear mixed model kept visit by visit. The sums of squares in ../mixed grow with the square
// of the number of covariates for every subject, which rules them out when there are hundreds.
import { covariateNames } from '../../data/covariates';
import type { Visits } from '../../data/visits';
import { columnOf, rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { productKernels } from '../../numeric/products';
import { standardisationOf, varies, type Standardisation } from '../../numeric/standardise';
import { extent, indices } from '../../numeric/vector';
import { isInWorkspace, withWorkspace } from '../../numeric/workspace';
import { basisSize, evaluateBasis, polynomialBasis, type TimeBasis } from '../splines';

/** How visits become a design. It is part of a saved model. */
export interface DesignRecipe {
  basis: TimeBasis;
  timeRange: [number, number];
  response: Standardisation;
  /** The encoded covariates that vary, each with its column in `Visits.covariates`. */
  covariates: (Standardisation & { column: number; name: string })[];
}

export interface Design {
  offsets: Int32Array;
  response: Float64Array;
  /** Visits × terms: the intercept, the powers of time, then the covariates, all standardised. */
  terms: Matrix;
}

/** Each subject's weight in one class, and the subjects whose weight is worth computing with. */
export interface Members {
  weights: ArrayLike<number>;
  subjects: number[];
}

const NEGLIGIBLE_WEIGHT = 1e-11;

export function membersBy(weights: ArrayLike<number>): Members {
  const subjects = indices(weights.length).filter((at) => weights[at] > NEGLIGIBLE_WEIGHT);
  return { weights, subjects };
}

export const everySubject = ({ offsets }: Design): number[] => indices(offsets.length - 1);

export function weightedVisits({ offsets }: Design, { weights, subjects }: Members): number {
  return subjects.reduce((total, at) => total + weights[at] * (offsets[at + 1] - offsets[at]), 0);
}

/** The terms that have a random effect, for each choice of the `random` option. */
export const RANDOM_TIME_TERMS = { none: [], intercept: [0], slope: [0, 1] };

export function designRecipe(visits: Visits, degree: number): DesignRecipe {
  const covariates = covariateNames(visits.codings).flatMap((name, column) => {
    const values = columnOf(visits.covariates, column);
    return varies(values) ? { column, name, ...standardisationOf(values) } : [];
  });
  return {
    basis: polynomialBasis(visits.times, degree),
    timeRange: extent(visits.times),
    response: standardisationOf(columnOf(visits.values, 0)),
    covariates,
  };
}

export function buildDesign(visits: Visits, { basis, response, covariates }: DesignRecipe): Design {
  const first = basisSize(basis);
  const terms = zeros(visits.times.length, first + covariates.length);
  visits.times.forEach((time, visit) => {
    const row = evaluateBasis(basis, time, rowOf(terms, visit));
    const raw = rowOf(visits.covariates, visit);
    covariates.forEach(({ column, centre, scale }, at) => {
      row[first + at] = (raw[column] - centre) / scale;
    });
  });
  const values = columnOf(visits.values, 0).map(
    (value) => (value - response.centre) / response.scale,
  );
  return { offsets: visits.offsets, response: values, terms };
}

/** Puts the terms in kernel memory once, so that the products below need not copy them. */
export function withKernelDesign<Result>(design: Design, work: (design: Design) => Result): Result {
  if (isInWorkspace(design.terms.values)) return work(design);
  return withWorkspace((space) => work({ ...design, terms: space.copy(design.terms) }));
}

/** Xβ at these subjects' visits, and 0 at the others. */
export function fittedValues(
  design: Design,
  coefficients: Float64Array,
  subjects: number[],
): Float64Array {
  return withKernelDesign(design, ({ offsets, terms }) =>
    withWorkspace((space) => {
      const { dot } = productKernels();
      const vector = space.vector(terms.columns);
      vector.set(coefficients);
      const [rows, pointer] = [terms.values.byteOffset, vector.byteOffset];
      const fitted = new Float64Array(terms.rows);
      for (const subject of subjects) {
        for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
          fitted[visit] = dot(rows + 8 * visit * terms.columns, pointer, terms.columns);
        }
      }
      return fitted;
    }),
  );
}

export function residualsOf(
  design: Design,
  coefficients: Float64Array,
  subjects: number[],
): Float64Array {
  const values = fittedValues(design, coefficients, subjects);
  for (let visit = 0; visit < values.length; visit++)
    values[visit] = design.response[visit] - values[visit];
  return values;
}

/** Σ wᵢ Xᵢᵀvᵢ */
export function termProducts(design: Design, values: Float64Array, members: Members): Float64Array {
  return withKernelDesign(design, ({ offsets, terms }) =>
    withWorkspace((space) => {
      const { addScaled } = productKernels();
      const totals = space.vector(terms.columns);
      const [rows, pointer] = [terms.values.byteOffset, totals.byteOffset];
      for (const subject of members.subjects) {
        const weight = members.weights[subject];
        for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
          addScaled(
            pointer,
            rows + 8 * visit * terms.columns,
            weight * values[visit],
            terms.columns,
          );
        }
      }
      return new Float64Array(totals);
    }),
  );
}

/** uᵢᵀvᵢ for one subject. */
export function subjectDot(
  { offsets }: Design,
  subject: number,
  first: Float64Array,
  second: Float64Array,
): number {
  let total = 0;
  for (let at = offsets[subject]; at < offsets[subject + 1]; at++) total += first[at] * second[at];
  return total;
}

/** Σ wᵢ uᵢᵀvᵢ */
export function weightedDot(
  design: Design,
  members: Members,
  first: Float64Array,
  second: Float64Array,
): number {
  let total = 0;
  for (const subject of members.subjects) {
    total += members.weights[subject] * subjectDot(design, subject, first, second);
  }
  return total;
}
