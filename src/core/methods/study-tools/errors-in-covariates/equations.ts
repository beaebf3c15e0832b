// Every estimating function here has the form weight · (x + shift · Σβ), and the weight's gradient
// is slope · (x + slopeShift · Σβ). Below, η = βᵀx, q = βᵀΣβ and s is the outcome's sign.
import { rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { logistic } from '@core/numeric/special';
import { dot } from '@core/numeric/vector';
import type { Sample } from './sample';

export interface Equation {
  weight(s: number, eta: number, q: number): number;
  slope(s: number, weight: number): number;
  shift(s: number): number;
  slopeShift(s: number): number;
}

/** Without error it is the score of ordinary logistic regression. */
export const CONDITIONAL: Equation = {
  weight: (s, eta, q) => s * logistic(-s * eta - q / 2),
  slope: (s, weight) => -s * weight * (1 - s * weight),
  shift: (s) => s / 2,
  slopeShift: (s) => s,
};

export const WEIGHTED: Equation = {
  weight: (s, eta, q) => s * Math.exp((-s * eta) / 2 - q / 8),
  slope: (s, weight) => (-s * weight) / 2,
  shift: (s) => s / 2,
  slopeShift: (s) => s / 2,
};

/** Each corrects the people with one of the two outcomes. */
export const HUANG_WANG: Equation[] = [1, -1].map((side) => ({
  weight: (s, eta, q) => (s === side ? s * Math.exp(-s * eta - q / 2) : s),
  slope: (s, weight) => (s === side ? -s * weight : 0),
  shift: (s) => (s === side ? s : 0),
  slopeShift: (s) => s,
}));

/** Stacked estimating functions of one sample. Its arrays are reused from one `at` to the next. */
export class Terms {
  /** people × (equations · coefficients). */
  readonly values: Matrix;
  /** people × equations. */
  readonly weights: Float64Array;
  /** Their mean over people. */
  readonly mean: Float64Array;
  /** patterns × coefficients: Σβ. */
  private readonly pulls: Float64Array;

  constructor(
    readonly sample: Sample,
    private readonly equations: Equation[],
  ) {
    const { rows, columns } = sample.design;
    this.values = zeros(rows, equations.length * columns);
    this.weights = new Float64Array(rows * equations.length);
    this.mean = new Float64Array(this.values.columns);
    this.pulls = new Float64Array(sample.errors.length * columns);
  }

  at(coefficients: Float64Array): this {
    const { equations, pulls, weights, mean } = this;
    const { design, signs, patterns, errors } = this.sample;
    const { rows, columns: size, values: x } = design;
    const terms = this.values.values;
    const spreads = errors.map((error, pattern) => {
      const pull = coefficients.map((_, at) => dot(rowOf(error, at), coefficients));
      pulls.set(pull, pattern * size);
      return dot(pull, coefficients);
    });
    mean.fill(0);
    for (let person = 0; person < rows; person++) {
      const [s, start, pull] = [signs[person], person * size, patterns[person] * size];
      let eta = 0;
      for (let at = 0; at < size; at++) eta += x[start + at] * coefficients[at];
      for (let block = 0; block < equations.length; block++) {
        const place = person * equations.length + block;
        const weight = equations[block].weight(s, eta, spreads[patterns[person]]);
        const shift = equations[block].shift(s);
        weights[place] = weight;
        for (let at = 0; at < size; at++) {
          const term = weight * (x[start + at] + shift * pulls[pull + at]);
          terms[place * size + at] = term;
          mean[block * size + at] += term / rows;
        }
      }
    }
    return this;
  }

  /** (equations · coefficients) × coefficients: of the mean, with people weighted if asked. */
  jacobian(personWeights?: Float64Array): Matrix {
    const { equations, pulls, weights } = this;
    const { design, signs, patterns, errors } = this.sample;
    const { rows, columns: size, values: x } = design;
    const jacobian = zeros(equations.length * size, size);
    equations.forEach((equation, block) => {
      const cells = jacobian.values.subarray(block * size * size);
      const errorWeights = new Float64Array(errors.length);
      for (let person = 0; person < rows; person++) {
        const [s, start, pull] = [signs[person], person * size, patterns[person] * size];
        const share = (personWeights ? personWeights[person] : 1) / rows;
        const weight = weights[person * equations.length + block];
        const slope = share * equation.slope(s, weight);
        const shift = equation.shift(s);
        const slopeShift = equation.slopeShift(s);
        errorWeights[patterns[person]] += share * weight * shift;
        for (let a = 0; a < size; a++) {
          const left = slope * (x[start + a] + shift * pulls[pull + a]);
          for (let b = 0; b < size; b++) {
            cells[a * size + b] += left * (x[start + b] + slopeShift * pulls[pull + b]);
          }
        }
      }
      errors.forEach((error, pattern) => {
        error.values.forEach((value, at) => (cells[at] += errorWeights[pattern] * value));
      });
    });
    return jacobian;
  }
}

/** The corrected quasi-likelihood Qₙ, whose gradient is the mean of the weighted correction. */
export function quasiLikelihood(sample: Sample, coefficients: Float64Array): number {
  const { weights } = new Terms(sample, [WEIGHTED]).at(coefficients);
  return (-2 * dot(weights, sample.signs)) / weights.length;
}
