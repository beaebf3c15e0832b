import { cholesky } from '../../numeric/cholesky';
import { matrixOf, rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { LOG_TWO_PI } from '../../numeric/special';
import { dot, norm } from '../../numeric/vector';
import { residualsOf, subjectDot, type Design, type Members } from './design';

/** Cov(yᵢ) = V = ZΛΛᵀZᵀ + σ²I, in units of the standardised response. */
export interface Variances {
  /** The terms that have a random effect: the columns of Z. */
  effects: number[];
  /** Λ, lower triangular. */
  factor: Matrix;
  /** σ² */
  residual: number;
}

export interface Regression {
  coefficients: Float64Array;
  variances: Variances;
}

export const SMALLEST_RESIDUAL = 1e-7;

/** Independent effects, on the scale of a response with this variance. */
export function startingVariances(effects: number[], variance: number): Variances {
  const factor = matrixOf(effects.length, effects.length, (row, column) =>
    row === column ? Math.sqrt(variance * (row === 0 ? 0.4 : 0.05)) : 0,
  );
  return { effects, factor, residual: Math.max(0.5 * variance, 100 * SMALLEST_RESIDUAL) };
}

export function effectDeviation({ factor }: Variances, effect: number): number {
  return norm(rowOf(factor, effect));
}

/** V for some subjects, held as V⁻¹ = (I − FFᵀ)/σ², so that its cost is linear in the visits. */
export class Covariance {
  /** F: visits × effects. */
  readonly loadings: Float64Array;
  private readonly logDeterminants: Float64Array;

  constructor(
    readonly design: Design,
    readonly variances: Variances,
    readonly subjects: number[],
  ) {
    const size = variances.effects.length;
    this.loadings = new Float64Array(design.terms.rows * size);
    this.logDeterminants = new Float64Array(design.offsets.length - 1);
    const core = zeros(size, size);
    const logResidual = Math.log(variances.residual);
    for (const subject of subjects) {
      const [from, to] = [design.offsets[subject], design.offsets[subject + 1]];
      this.loadEffects(from, to, core.values);
      const logRatio = cholesky(core, core) ? this.whiten(from, to, core.values) : NaN;
      this.logDeterminants[subject] = (to - from) * logResidual + logRatio;
    }
  }

  /** Writes U = ZΛ to the loadings, and the lower half of σ²I + UᵀU to `core`. */
  private loadEffects(from: number, to: number, core: Float64Array): void {
    const { loadings } = this;
    const { effects, factor, residual } = this.variances;
    const { columns, values } = this.design.terms;
    const size = effects.length;
    for (let at = 0; at < core.length; at++) core[at] = 0;
    for (let row = 0; row < size; row++) core[row * size + row] = residual;
    for (let visit = from; visit < to; visit++) {
      const start = visit * size;
      for (let row = 0; row < size; row++) {
        let total = 0;
        for (let at = row; at < size; at++) {
          total += values[visit * columns + effects[at]] * factor.values[at * size + row];
        }
        loadings[start + row] = total;
        for (let at = 0; at <= row; at++) core[row * size + at] += total * loadings[start + at];
      }
    }
  }

  /** Turns U into F, given the core's Cholesky factor, and returns ln |V/σ²|. */
  private whiten(from: number, to: number, lower: Float64Array): number {
    const { loadings } = this;
    const size = this.variances.effects.length;
    let ratio = 1;
    for (let row = 0; row < size; row++) {
      const pivot = lower[row * size + row];
      ratio *= (pivot * pivot) / this.variances.residual;
      for (let start = from * size; start < to * size; start += size) {
        let rest = loadings[start + row];
        for (let at = 0; at < row; at++) rest -= lower[row * size + at] * loadings[start + at];
        loadings[start + row] = rest / pivot;
      }
    }
    return Math.log(ratio);
  }

  /** V⁻¹ · values, and 0 at other subjects' visits. */
  solve(values: Float64Array): Float64Array {
    const { loadings } = this;
    const { offsets } = this.design;
    const size = this.variances.effects.length;
    const precision = 1 / this.variances.residual;
    const solved = new Float64Array(values.length);
    for (const subject of this.subjects) {
      const from = offsets[subject];
      const to = offsets[subject + 1];
      for (let visit = from; visit < to; visit++) solved[visit] = precision * values[visit];
      for (let effect = 0; effect < size; effect++) {
        let along = 0;
        for (let visit = from; visit < to; visit++)
          along += loadings[visit * size + effect] * values[visit];
        along *= precision;
        for (let visit = from; visit < to; visit++)
          solved[visit] -= along * loadings[visit * size + effect];
      }
    }
    return solved;
  }

  /** The diagonal of V⁻¹: one over a visit's variance given the subject's other visits. */
  precisionAt(visit: number): number {
    const size = this.variances.effects.length;
    let explained = 0;
    for (let at = visit * size; at < (visit + 1) * size; at++) explained += this.loadings[at] ** 2;
    return (1 - explained) / this.variances.residual;
  }

  /** One per subject of the design. */
  logDensities(residuals: Float64Array): Float64Array {
    const { offsets } = this.design;
    const solved = this.solve(residuals);
    const densities = new Float64Array(offsets.length - 1);
    for (const subject of this.subjects) {
      const constant = (offsets[subject + 1] - offsets[subject]) * LOG_TWO_PI;
      const squares = subjectDot(this.design, subject, residuals, solved);
      densities[subject] = -(constant + this.logDeterminants[subject] + squares) / 2;
    }
    return densities;
  }

  logLikelihood(residuals: Float64Array, { weights }: Members): number {
    return dot(this.logDensities(residuals), weights);
  }
}

export function logDensitiesOf(
  design: Design,
  regression: Regression,
  subjects: number[],
): Float64Array {
  const residuals = residualsOf(design, regression.coefficients, subjects);
  return new Covariance(design, regression.variances, subjects).logDensities(residuals);
}

/** The fixed effects plus each subject's predicted random effects, at every visit. */
export function ownFittedValues(
  design: Design,
  regression: Regression,
  subjects: number[],
): Float64Array {
  const { coefficients, variances } = regression;
  const residuals = residualsOf(design, coefficients, subjects);
  const solved = new Covariance(design, variances, subjects).solve(residuals);
  return design.response.map((value, visit) => value - variances.residual * solved[visit]);
}

/** Without residual variance where the visits could show some, a class's likelihood is unbounded. */
export function fitsExactly(
  { offsets }: Design,
  { effects, residual }: Variances,
  members: Members,
): boolean {
  if (residual > 2 * SMALLEST_RESIDUAL) return false;
  return members.subjects.some(
    (at) => members.weights[at] > 0.5 && offsets[at + 1] - offsets[at] > effects.length,
  );
}
