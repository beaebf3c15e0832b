// The fully visible machine: P(s) ∝ exp(Σ θᵢsᵢ + Σ wᵢⱼsᵢsⱼ over i < j), for s of 0 and 1.
import { diagonalOf, matrixOf, rowOf, rowsOf, zeros, type Matrix } from '@core/numeric/matrix';
import type { Concave } from '@core/numeric/optimise/newton';
import { crossProduct } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import { dot, indices, softmaxInPlace } from '@core/numeric/vector';
import { BIAS_PRECISION, findMode, WEIGHT_PRECISION } from './mode';

/** Both are symmetric, items × items: the weights, with the biases on the diagonal, and their variances. */
export interface FullMachine {
  weights: Matrix;
  variances: Matrix;
  converged: boolean;
  /** Only where the states can be enumerated. */
  logLikelihood?: number;
}

export const MOST_ENUMERATED = 16;
const BURN_IN = 200;
const THINNING = 5;

/** Each (i, j) with i ≤ j, and the bits of the items that its parameter multiplies. */
const termsOf = (items: number) =>
  indices(items).flatMap((second) =>
    indices(second + 1).map((first) => ({ first, second, bits: (1 << first) | (1 << second) })),
  );

/** Replaces each state's entry by the sum over its subsets or supersets. */
function accumulate(table: Float64Array, over: 'subsets' | 'supersets'): Float64Array {
  const upwards = over === 'subsets';
  for (let bit = 1; bit < table.length; bit *= 2) {
    for (let state = bit; state < table.length; state = (state + 1) | bit) {
      if (upwards) table[state] += table[state ^ bit];
      else table[state ^ bit] += table[state];
    }
  }
  return table;
}

/** The chance of each state, whose bit i is item i. */
export function enumerate(weights: Matrix): { chances: Float64Array; logNormaliser: number } {
  const chances = new Float64Array(2 ** weights.rows);
  for (const { first, second, bits } of termsOf(weights.rows))
    chances[bits] = rowOf(weights, first)[second];
  const logNormaliser = softmaxInPlace(accumulate(chances, 'subsets'));
  return { chances, logNormaliser };
}

/** Maximises the exact likelihood, under the weak prior. */
export function fitExactly(values: Matrix, weightPrecision = WEIGHT_PRECISION): FullMachine {
  const { rows: patients, columns: items } = values;
  const terms = termsOf(items);
  const together = crossProduct(values, values);
  const seen = Float64Array.from(terms, ({ first, second }) => rowOf(together, first)[second]);
  const square = (entry: (term: number) => number) =>
    matrixOf(items, items, (row, column) => {
      const [low, high] = [Math.min(row, column), Math.max(row, column)];
      return entry((high * (high + 1)) / 2 + low);
    });
  const likelihood: Concave = (point) => {
    const { chances, logNormaliser } = enumerate(square((term) => point[term]));
    const derivatives = () => {
      // The chance that all the items of a set are present gives every moment at once.
      const moments = accumulate(chances, 'supersets');
      const information = matrixOf(terms.length, terms.length, (row, column) => {
        const [one, other] = [terms[row].bits, terms[column].bits];
        return patients * (moments[one | other] - moments[one] * moments[other]);
      });
      return {
        gradient: seen.map((count, term) => count - patients * moments[terms[term].bits]),
        information,
      };
    };
    return { objective: dot(seen, point) - patients * logNormaliser, derivatives };
  };
  const isBias = terms.map(({ first, second }) => first === second);
  const start = seen.map((count, term) =>
    isBias[term] ? Math.log(count / (patients - count)) : 0,
  );
  const precisions = seen.map((_, term) => (isBias[term] ? BIAS_PRECISION : weightPrecision));
  const { point, converged, covariance } = findMode(likelihood, start, precisions);
  const spread = diagonalOf(covariance());
  return {
    weights: square((term) => point[term]),
    variances: square((term) => spread[term]),
    converged,
    logLikelihood: likelihood(point).objective,
  };
}

/** Patients × items, by Gibbs sampling. */
export function sampleMachine(weights: Matrix, patients: number, random: Random): Matrix {
  const state = new Float64Array(weights.rows);
  const rows = rowsOf(weights);
  const samples = zeros(patients, weights.rows);
  for (let patient = 0; patient < patients; patient++) {
    for (let sweep = 0; sweep < (patient === 0 ? BURN_IN : THINNING); sweep++) {
      rows.forEach((row, item) => {
        // Setting the item first brings its bias into the sum.
        state[item] = 1;
        state[item] = +(random.uniform() < logistic(dot(row, state)));
      });
    }
    rowOf(samples, patient).set(state);
  }
  return samples;
}
