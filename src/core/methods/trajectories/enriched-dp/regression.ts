// A cluster's mixed model. The subjects' random intercepts are integrated out throughout.
import {
  factorOf,
  logDeterminant,
  solveLowerInPlace,
  solveUpperInPlace,
} from '@core/numeric/cholesky';
import { zeros, type Matrix } from '@core/numeric/matrix';
import { crossProduct, multiplyByTransposed } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { FREE_TERMS } from './basis';
import type { SubjectTerms } from './design';

/** The variances of the noise, and of the spline's and the covariates' coefficients. */
export interface Variances {
  noise: number;
  spline: number;
  effect: number;
}

export interface Regression extends Variances {
  /** Time terms, then covariates. */
  coefficients: Float64Array;
}

/** Per subject: the mean residual, and the sum of squares around it. */
export interface Residuals {
  means: Float64Array;
  scatters: Float64Array;
}

/** What some subjects say of the coefficients: [X y]ᵀV⁻¹[X y] and ln |V|. */
export interface Information {
  products: Matrix;
  logDeterminant: number;
}

const FREE_TERM_VARIANCE = 4;
/** The three variances have inverse-gamma priors of this shape. */
const PRIOR_SHAPE = 2;
const SPLINE_PRIOR_SCALE = 1;
const EFFECT_PRIOR_SCALE = 0.1;

const coefficientCount = ({ means }: SubjectTerms): number => means.columns - 1;

function drawVariance(priorScale: number, squares: number, count: number, random: Random): number {
  return (priorScale + squares / 2) / random.gamma(PRIOR_SHAPE + count / 2);
}

function priorVariance({ terms }: SubjectTerms, variances: Variances, coefficient: number): number {
  if (coefficient < FREE_TERMS) return FREE_TERM_VARIANCE;
  return coefficient < terms ? variances.spline : variances.effect;
}

export function priorRegression(problem: SubjectTerms, random: Random): Regression {
  const variances = {
    noise: drawVariance(problem.roughNoise, 0, 0, random),
    spline: drawVariance(SPLINE_PRIOR_SCALE, 0, 0, random),
    effect: drawVariance(EFFECT_PRIOR_SCALE, 0, 0, random),
  };
  const coefficients = new Float64Array(coefficientCount(problem)).map((_, at) =>
    random.normal(0, Math.sqrt(priorVariance(problem, variances, at))),
  );
  return { ...variances, coefficients };
}

function timesWithResponse(rows: Matrix, coefficients: Float64Array): Float64Array {
  const weights = zeros(1, rows.columns);
  for (let at = 0; at < rows.columns - 1; at++) weights.values[at] = -coefficients[at];
  weights.values[rows.columns - 1] = 1;
  return multiplyByTransposed(weights, rows).values;
}

export function residualsOf(problem: SubjectTerms, coefficients: Float64Array): Residuals {
  const { offsets } = problem;
  const within = timesWithResponse(problem.deviations, coefficients);
  const scatters = new Float64Array(offsets.length - 1);
  for (let subject = 0; subject < scatters.length; subject++) {
    let squares = 0;
    for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
      squares += within[visit] * within[visit];
    }
    scatters[subject] = squares;
  }
  return { means: timesWithResponse(problem.means, coefficients), scatters };
}

/** ln |V| and the precision of the mean residual, by the number of visits. */
function covarianceTables({ mostVisits }: SubjectTerms, noise: number, interceptVariance: number) {
  const logDeterminants = new Float64Array(mostVisits + 1);
  const precisions = new Float64Array(mostVisits + 1);
  for (let count = 1; count <= mostVisits; count++) {
    const pooled = noise + count * interceptVariance;
    logDeterminants[count] = (count - 1) * Math.log(noise) + Math.log(pooled);
    precisions[count] = count / pooled;
  }
  return { logDeterminants, precisions };
}

export function logLikelihoodsOf(
  problem: SubjectTerms,
  { means, scatters }: Residuals,
  noise: number,
  interceptVariance: number,
): Float64Array {
  const { logDeterminants, precisions } = covarianceTables(problem, noise, interceptVariance);
  const result = new Float64Array(means.length);
  for (let subject = 0; subject < result.length; subject++) {
    const count = problem.visitCounts[subject];
    const distance = scatters[subject] / noise + precisions[count] * means[subject] ** 2;
    result[subject] = -0.5 * (count * LOG_TWO_PI + logDeterminants[count] + distance);
  }
  return result;
}

function copyScaled(from: Matrix, row: number, to: Matrix, toRow: number, factor: number): void {
  const { columns, values } = from;
  const target = to.values;
  for (let at = 0; at < columns; at++) {
    target[toRow * columns + at] = factor * values[row * columns + at];
  }
}

export function informationOf(
  problem: SubjectTerms,
  members: number[],
  noise: number,
  interceptVariance: number,
): Information {
  const { offsets, visitCounts, means, deviations, terms } = problem;
  const { logDeterminants, precisions } = covarianceTables(problem, noise, interceptVariance);
  const repeated = members.filter((subject) => visitCounts[subject] > 1);
  const visits = repeated.reduce((total, subject) => total + visitCounts[subject], 0);
  return withWorkspace((space) => {
    const between = space.matrix(members.length, means.columns);
    let logDeterminant = 0;
    members.forEach((subject, row) => {
      copyScaled(means, subject, between, row, Math.sqrt(precisions[visitCounts[subject]]));
      logDeterminant += logDeterminants[visitCounts[subject]];
    });
    const within = space.matrix(visits, deviations.columns);
    const weight = 1 / Math.sqrt(noise);
    let row = 0;
    for (const subject of repeated) {
      for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
        copyScaled(deviations, visit, within, row++, weight);
      }
    }
    const products = crossProduct(between, between);
    const scatter = crossProduct(within, within).values;
    // Covariates do not vary within a subject, so the scatter skips their columns.
    const place = (column: number) => (column < terms ? column : means.columns - 1);
    for (let first = 0; first <= terms; first++) {
      for (let second = 0; second <= terms; second++) {
        products.values[place(first) * means.columns + place(second)] +=
          scatter[first * (terms + 1) + second];
      }
    }
    return { products, logDeterminant };
  });
}

/** The coefficients' posterior given the variances. */
export class CoefficientPosterior {
  /** The log-likelihood with the coefficients integrated out, without its N ln 2π term. */
  readonly logEvidence: number;
  private readonly factor: Matrix;
  private readonly whitenedMean: Float64Array;

  constructor(problem: SubjectTerms, variances: Variances, parts: Information[]) {
    const size = coefficientCount(problem);
    const precision = zeros(size, size);
    const pulls = new Float64Array(size);
    let misfit = 0;
    for (const { products, logDeterminant: partDeterminant } of parts) {
      for (let row = 0; row < size; row++) {
        for (let column = 0; column <= row; column++) {
          precision.values[row * size + column] += products.values[row * (size + 1) + column];
        }
        pulls[row] += products.values[row * (size + 1) + size];
      }
      misfit += partDeterminant + products.values[products.values.length - 1];
    }
    for (let at = 0; at < size; at++) {
      const variance = priorVariance(problem, variances, at);
      precision.values[at * size + at] += 1 / variance;
      misfit += Math.log(variance);
    }
    const factor = factorOf(precision, precision);
    this.factor = factor;
    this.whitenedMean = solveLowerInPlace(factor, pulls);
    this.logEvidence = -0.5 * (misfit + logDeterminant(factor) - dot(pulls, pulls));
  }

  draw(random: Random): Float64Array {
    const whitened = this.whitenedMean.map((value) => random.normal(value));
    return solveUpperInPlace(this.factor, whitened);
  }
}

/** The distribution of a subject's random intercept, given its visits. */
export function interceptPosterior(
  visits: number,
  meanResidual: number,
  noise: number,
  interceptVariance: number,
): { mean: number; variance: number } {
  const reliability = (visits * interceptVariance) / (noise + visits * interceptVariance);
  return { mean: reliability * meanResidual, variance: (1 - reliability) * interceptVariance };
}

/** The members' intercepts are drawn for the noise variance's sake, and then forgotten. */
export function drawVariances(
  problem: SubjectTerms,
  { coefficients, noise, residuals }: Regression & { residuals: Residuals },
  members: number[],
  interceptVariance: number,
  random: Random,
): Variances {
  let squares = 0;
  let visits = 0;
  for (const subject of members) {
    const count = problem.visitCounts[subject];
    const residual = residuals.means[subject];
    const { mean, variance } = interceptPosterior(count, residual, noise, interceptVariance);
    const intercept = random.normal(mean, Math.sqrt(variance));
    squares += residuals.scatters[subject] + count * (residual - intercept) ** 2;
    visits += count;
  }
  const spread = (priorScale: number, values: Float64Array) =>
    drawVariance(priorScale, dot(values, values), values.length, random);
  return {
    noise: drawVariance(problem.roughNoise, squares, visits, random),
    spline: spread(SPLINE_PRIOR_SCALE, coefficients.subarray(FREE_TERMS, problem.terms)),
    effect: spread(EFFECT_PRIOR_SCALE, coefficients.subarray(problem.terms)),
  };
}
