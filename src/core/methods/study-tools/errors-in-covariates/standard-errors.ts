import { cholesky, choleskyInverse } from '@core/numeric/cholesky';
import { columnOf, diagonalOf, mapMatrix, rowOf, type Matrix } from '@core/numeric/matrix';
import { sum } from '@core/numeric/vector';
import { throughInverse } from './empirical-likelihood';
import { Terms, type Equation } from './equations';
import { ordinaryTerms, spreadOf } from './estimators';
import { sampleOf, type Cohort, type Sample } from './sample';

/** A change of a standardised error covariance, for a derivative. */
const NUDGE = 1e-6;

function errorsFrom(information: Matrix | null, people: number): number[] | null {
  const factor = information && cholesky(information);
  if (!factor) return null;
  return Array.from(diagonalOf(choleskyInverse(factor)), (value) => Math.sqrt(value / people));
}

function sandwich(terms: Terms): number[] | null {
  const spread = spreadOf(terms);
  return errorsFrom(spread && throughInverse(terms.jacobian(), spread), terms.values.rows);
}

export function naiveErrors(sample: Sample, coefficients: Float64Array): number[] | null {
  const jacobian = ordinaryTerms(sample).at(coefficients).jacobian();
  const information = mapMatrix(jacobian, (value) => -value);
  return errorsFrom(information, sample.signs.length);
}

/**
 * With the error covariance taken as known. It is for one equation only: two that coincide at zero
 * slopes have a singular covariance there, and their sandwich shrinks to nothing.
 */
export function knownErrorSandwich(
  equation: Equation,
  sample: Sample,
  coefficients: Float64Array,
): number[] | null {
  return sandwich(new Terms(sample, [equation]).at(coefficients));
}

/** Each person's term also carries what their repeats do to the estimated error covariance. */
export function fullSandwich(
  equation: Equation,
  cohort: Cohort,
  coefficients: Float64Array,
): number[] | null {
  const termsOf = (own: Cohort) => new Terms(sampleOf(own), [equation]).at(coefficients);
  const terms = termsOf(cohort);
  const { evidence } = cohort;
  const { markers, products, degrees } = evidence;
  const people = cohort.signs.length;
  for (let a = 0; a < markers; a++) {
    for (let b = 0; b <= a; b++) {
      const pairs = [a * markers + b, b * markers + a];
      const [product, degree] = [products, degrees].map((one) => columnOf(one, pairs[0]));
      const total = sum(degree);
      if (total === 0) continue;
      const moved = mapMatrix(products, (value, at) =>
        pairs.includes(at % products.columns) ? value + NUDGE * degrees.values[at] : value,
      );
      const nudged = termsOf({ ...cohort, evidence: { ...evidence, products: moved } });
      const slopes = nudged.mean.map((value, at) => (value - terms.mean[at]) / NUDGE);
      const pooled = sum(product) / total;
      for (let person = 0; person < people; person++) {
        const influence = (people * (product[person] - pooled * degree[person])) / total;
        const row = rowOf(terms.values, person);
        slopes.forEach((slope, at) => (row[at] += slope * influence));
      }
    }
  }
  return sandwich(terms);
}
