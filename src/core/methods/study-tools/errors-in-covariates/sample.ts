import { cholesky, choleskySolve } from '@core/numeric/cholesky';
import { matrixOf, rowOf, selectRows, zeros, type Matrix } from '@core/numeric/matrix';
import { crossProduct } from '@core/numeric/products';
import { dot, indices, mean } from '@core/numeric/vector';

/** Standardised data, as the estimators see them. */
export interface Sample {
  /** people × coefficients: 1, the biomarkers, then the exact covariates. */
  design: Matrix;
  /** +1 for yes, −1 for no. */
  signs: Float64Array;
  /** The error covariances of a row of the design: one for each pattern of repeats. */
  errors: Matrix[];
  patterns: Int32Array;
}

/** What is known of the errors. Pairs of biomarkers are laid out as a markers × markers matrix. */
export interface ErrorEvidence {
  markers: number;
  /** people × pairs: sums of products of a person's repeats about their means, and their degrees of freedom. */
  products: Matrix;
  degrees: Matrix;
  /** patterns × pairs: the error covariance of means, relative to that of single measurements. */
  shares: Matrix;
  /** As entered; null is to be estimated. */
  variances: (number | null)[];
  correlations: number[] | null;
}

export interface Cohort extends Omit<Sample, 'errors'> {
  evidence: ErrorEvidence;
}

/** Of single measurements, from the repeats of these people where it was not entered. */
export function errorCovariance(evidence: ErrorEvidence, people: number[]): Matrix {
  const { markers, products, degrees, variances, correlations } = evidence;
  const pooled = (a: number, b: number) => {
    let [product, degree] = [0, 0];
    for (const person of people) {
      product += products.values[(person * markers + a) * markers + b];
      degree += degrees.values[(person * markers + a) * markers + b];
    }
    return degree > 0 ? product / degree : 0;
  };
  const deviations = variances.map((variance, at) => Math.sqrt(variance ?? pooled(at, at)));
  const correlation = (earlier: number, later: number) => {
    if (correlations) return correlations[(later * (later - 1)) / 2 + earlier];
    const scale = Math.sqrt(pooled(earlier, earlier) * pooled(later, later));
    return scale > 0 ? Math.max(-1, Math.min(1, pooled(earlier, later) / scale)) : 0;
  };
  return matrixOf(markers, markers, (a, b) => {
    return (
      deviations[a] * deviations[b] * (a === b ? 1 : correlation(Math.min(a, b), Math.max(a, b)))
    );
  });
}

/** These people, who may be repeated, with the errors estimated from them alone. */
export function sampleOf(cohort: Cohort, people = indices(cohort.signs.length)): Sample {
  const { markers, shares } = cohort.evidence;
  const size = cohort.design.columns;
  const single = errorCovariance(cohort.evidence, people).values;
  const errors = indices(shares.rows).map((pattern) =>
    matrixOf(size, size, (a, b) => {
      if (Math.min(a, b) === 0 || Math.max(a, b) > markers) return 0;
      const pair = (a - 1) * markers + b - 1;
      return single[pair] * rowOf(shares, pattern)[pair];
    }),
  );
  return {
    design: selectRows(cohort.design, people),
    signs: new Float64Array(people.map((person) => cohort.signs[person])),
    patterns: new Int32Array(people.map((person) => cohort.patterns[person])),
    errors,
  };
}

export function withErrorsScaled(sample: Sample, factor: number): Sample {
  const errors = sample.errors.map((error) => ({
    ...error,
    values: error.values.map((value) => factor * value),
  }));
  return { ...sample, errors };
}

export function meanError({ errors, patterns }: Sample): Matrix {
  const total = zeros(errors[0].rows, errors[0].rows);
  errors.forEach((error, pattern) => {
    const share = mean(patterns.map((own) => +(own === pattern)));
    error.values.forEach((value, at) => (total.values[at] += share * value));
  });
  return total;
}

/** Each biomarker replaced by its best linear prediction. Null if error leaves no true variation. */
export function calibrate(sample: Sample): Sample | null {
  const { design, errors, patterns } = sample;
  const [moments, average] = [crossProduct(design, design), meanError(sample)];
  moments.values.forEach(
    (value, at) => (moments.values[at] = value / design.rows - average.values[at]),
  );
  const factors = errors.flatMap((error) => {
    return (
      cholesky({
        ...moments,
        values: moments.values.map((value, at) => value + error.values[at]),
      }) ?? []
    );
  });
  if (!cholesky(moments) || factors.length < errors.length) return null;
  const size = design.columns;
  const shrinkages = errors.map((error, at) =>
    indices(size).map((column) => choleskySolve(factors[at], rowOf(error, column))),
  );
  const predicted = zeros(design.rows, size);
  patterns.forEach((pattern, person) => {
    const row = rowOf(design, person);
    for (let at = 0; at < size; at++) {
      predicted.values[person * size + at] = row[at] - dot(shrinkages[pattern][at], row);
    }
  });
  return withErrorsScaled({ ...sample, design: predicted }, 0);
}
