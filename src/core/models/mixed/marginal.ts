import { cholesky, logDeterminant, solveLowerInPlace } from '../../numeric/cholesky';
import { matrixOf, rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { LOG_TWO_PI } from '../../numeric/special';
import { dot, indices } from '../../numeric/vector';
import type { SubjectStatistics } from './statistics';

/** y = Xβ + Zb + ε, with Cov(b) = σ²ΛΛᵀ, so that Cov(y) = σ²W and W = I + ZΛΛᵀZᵀ. */
export interface MixedModel {
  coefficients: Float64Array;
  /** Λ, lower triangular. It may be singular. */
  relativeFactor: Matrix;
  residualVariance: number;
}

export function randomCovariance({ relativeFactor, residualVariance }: MixedModel): Matrix {
  const { rows } = relativeFactor;
  return matrixOf(
    rows,
    rows,
    (row, column) =>
      residualVariance * dot(rowOf(relativeFactor, row), rowOf(relativeFactor, column)),
  );
}

/** Integrates out one subject's random effects by Woodbury's identity, at no cost per visit. */
export class Marginaliser {
  /** [X y]ᵀW⁻¹[X y] of the subject last loaded. */
  readonly products: Matrix;
  /** ln |W| of the subject last loaded. */
  logDeterminant = 0;
  /** Row j is ΛᵀZᵀ times column j of [X y]. */
  private readonly loaded: Float64Array[];
  private readonly core: Matrix;

  constructor(
    private readonly statistics: SubjectStatistics,
    private readonly relativeFactor: Matrix,
  ) {
    const { fixedCount, randomCount } = statistics;
    this.products = zeros(fixedCount + 1, fixedCount + 1);
    this.loaded = indices(fixedCount + 1).map(() => new Float64Array(randomCount));
    this.core = zeros(randomCount, randomCount);
  }

  load(subject: number): this {
    const { loaded, core, products } = this;
    const { rows: size, values: factor } = this.relativeFactor;
    const width = products.rows;
    const raw = this.statistics.products.values;
    const start = subject * width * width;
    for (let column = 0; column < width; column++) {
      for (let effect = 0; effect < size; effect++) {
        let total = 0;
        for (let at = effect; at < size; at++)
          total += factor[at * size + effect] * raw[start + column * width + at];
        loaded[column][effect] = total;
      }
    }
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        let total = row === column ? 1 : 0;
        for (let at = row; at < size; at++) total += factor[at * size + row] * loaded[at][column];
        core.values[row * size + column] = total;
      }
    }
    this.logDeterminant = cholesky(core, core) ? logDeterminant(core) : NaN;
    for (let row = 0; row < width; row++) {
      solveLowerInPlace(core, loaded[row]);
      for (let column = 0; column <= row; column++) {
        const value = raw[start + row * width + column] - dot(loaded[row], loaded[column]);
        products.values[row * width + column] = products.values[column * width + row] = value;
      }
    }
    return this;
  }

  /** Fills `target` with XᵀW⁻¹r, where r = y − Xβ, and returns rᵀW⁻¹r. */
  residualProducts(coefficients: Float64Array, target: Float64Array): number {
    const { rows: width, values } = this.products;
    const last = width - 1;
    let squares = values[last * width + last];
    for (let row = 0; row < last; row++) {
      let rest = values[row * width + last];
      for (let at = 0; at < last; at++) rest -= values[row * width + at] * coefficients[at];
      target[row] = rest;
      squares -= coefficients[row] * (values[row * width + last] + rest);
    }
    return squares;
  }
}

/** Each subject's marginal log-density. */
export function subjectLogDensities(
  statistics: SubjectStatistics,
  model: MixedModel,
): Float64Array {
  const marginal = new Marginaliser(statistics, model.relativeFactor);
  const scratch = new Float64Array(statistics.fixedCount);
  const perVisit = LOG_TWO_PI + Math.log(model.residualVariance);
  return Float64Array.from(statistics.visitCounts, (visits, subject) => {
    const squares = marginal.load(subject).residualProducts(model.coefficients, scratch);
    return -0.5 * (visits * perVisit + marginal.logDeterminant + squares / model.residualVariance);
  });
}

/** The best linear unbiased prediction of one subject's random effects. */
export function predictEffects(
  statistics: SubjectStatistics,
  model: MixedModel,
  subject: number,
): Float64Array {
  const scores = new Float64Array(statistics.fixedCount);
  new Marginaliser(statistics, model.relativeFactor)
    .load(subject)
    .residualProducts(model.coefficients, scores);
  const relative = randomCovariance({ ...model, residualVariance: 1 });
  return Float64Array.from(indices(relative.rows), (effect) =>
    dot(rowOf(relative, effect), scores),
  );
}
