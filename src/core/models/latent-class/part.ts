// What the parts of a subject's likelihood share. Random effects are padded to three throughout.
import type { Series } from './problem';
import {
  covarianceFactor,
  positions,
  triangle,
  type MeasurePositions,
  type Structure,
} from './structure';

/** A search can do with `coarse` quadrature; what is reported uses `fine`. */
export type Accuracy = 'coarse' | 'fine';

/** One factor of a subject's likelihood in one class: a measure's visits, or the follow-up. */
export interface Part {
  set(row: Float64Array): void;
  logDensity(subject: number): number;
  /** Adds the derivatives of the last `logDensity`, by position in the class's row. */
  addScore(subject: number, score: Float64Array): void;
}

/** I + Σ w abᵀ, of size 3, and then its Cholesky factor C. Written out, as it is the inner loop. */
export class Precision {
  private c00 = NaN;
  private c10 = NaN;
  private c11 = NaN;
  private c20 = NaN;
  private c21 = NaN;
  private c22 = NaN;

  reset(): void {
    this.c00 = this.c11 = this.c22 = 1;
    this.c10 = this.c20 = this.c21 = 0;
  }

  /** a and b are the three cells from `at`. The sum must come out symmetric. */
  add(weight: number, a: Float64Array, b: Float64Array, at: number): void {
    const second = weight * a[at + 1];
    const third = weight * a[at + 2];
    this.c00 += weight * a[at] * b[at];
    this.c10 += second * b[at];
    this.c11 += second * b[at + 1];
    this.c20 += third * b[at];
    this.c21 += third * b[at + 1];
    this.c22 += third * b[at + 2];
  }

  /** Returns 1 / |C|, which is NaN unless the matrix is positive definite. The diagonal is kept inverted. */
  factorise(): number {
    this.c00 = 1 / Math.sqrt(this.c00);
    this.c10 *= this.c00;
    this.c20 *= this.c00;
    this.c11 = 1 / Math.sqrt(this.c11 - this.c10 * this.c10);
    this.c21 = (this.c21 - this.c20 * this.c10) * this.c11;
    this.c22 = 1 / Math.sqrt(this.c22 - this.c20 * this.c20 - this.c21 * this.c21);
    return this.c00 * this.c11 * this.c22;
  }

  /** C⁻¹ times the three cells from `at`, in place. */
  solveLower(cells: Float64Array, at: number): void {
    const first = (cells[at] *= this.c00);
    const second = (cells[at + 1] = (cells[at + 1] - this.c10 * first) * this.c11);
    cells[at + 2] = (cells[at + 2] - this.c20 * first - this.c21 * second) * this.c22;
  }

  /** C⁻ᵀ times the three cells from `at`, in place. */
  solveUpper(cells: Float64Array, at: number): void {
    const third = (cells[at + 2] *= this.c22);
    const second = (cells[at + 1] = (cells[at + 1] - this.c21 * third) * this.c11);
    cells[at] = (cells[at] - this.c10 * second - this.c20 * third) * this.c00;
  }
}

/** One measure's latent course in one class: η = xᵀβ + aᵀu, with a = Lᵀz and u standard normal. */
export class Course {
  readonly randomCount: number;
  readonly at: MeasurePositions;
  private readonly coefficients: Float64Array;
  private readonly factor = new Float64Array(6);
  private readonly rows: Float64Array;
  private multiplier = NaN;

  constructor(
    private readonly structure: Structure,
    private readonly measure: number,
    readonly series: Series,
  ) {
    this.randomCount = structure.measures[measure].randomCount;
    this.at = positions(structure).measures[measure];
    this.coefficients = new Float64Array(structure.columns);
    this.rows = series.rows.values;
  }

  set(row: Float64Array): void {
    this.coefficients.set(row.subarray(this.at.coefficients, this.at.factor));
    covarianceFactor(this.structure, row, this.measure, this.factor);
    this.multiplier = Math.exp(row[this.at.logScale]);
  }

  mean(visit: number): number {
    const { coefficients, rows } = this;
    const start = visit * coefficients.length;
    let total = 0;
    for (let at = 0; at < coefficients.length; at++) total += coefficients[at] * rows[start + at];
    return total;
  }

  /** Writes a into three cells. */
  loadings(visit: number, target: Float64Array, at: number): void {
    const { factor, rows, randomCount } = this;
    const start = visit * this.coefficients.length;
    const slope = randomCount > 1 ? rows[start + 1] : 0;
    const bend = randomCount > 2 ? rows[start + 2] : 0;
    target[at] = factor[0] + slope * factor[1] + bend * factor[3];
    target[at + 1] = slope * factor[2] + bend * factor[4];
    target[at + 2] = bend * factor[5];
  }

  addMeanScore(visit: number, byMean: number, score: Float64Array): void {
    const { rows } = this;
    const count = this.coefficients.length;
    const first = this.at.coefficients;
    for (let at = 0; at < count; at++) score[first + at] += byMean * rows[visit * count + at];
  }

  /** Adds to the derivatives by L's cells what comes through a visit's a, whose own are in `by` from `at`. */
  gather(visit: number, by: Float64Array, at: number, byFactor: Float64Array): void {
    const { rows, randomCount } = this;
    const start = visit * this.coefficients.length;
    byFactor[0] += by[at];
    if (randomCount < 2) return;
    byFactor[1] += rows[start + 1] * by[at];
    byFactor[2] += rows[start + 1] * by[at + 1];
    if (randomCount < 3) return;
    for (let cell = 0; cell < 3; cell++) byFactor[3 + cell] += rows[start + 2] * by[at + cell];
  }

  addFactorScore(byFactor: Float64Array, score: Float64Array): void {
    const { factor, logScale } = this.at;
    for (let cell = triangle(this.randomCount) - 1; cell >= 0; cell--) {
      score[factor + cell] += this.multiplier * byFactor[cell];
      score[logScale] += this.factor[cell] * byFactor[cell];
    }
  }
}
