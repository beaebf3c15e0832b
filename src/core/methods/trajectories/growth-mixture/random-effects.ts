import type { SubjectStatistics } from '@core/models/mixed/statistics';
import { covarianceFactor, positions, residualVariance, type Structure } from './parameters';

/**
 * Woodbury's identity written out for an intercept and a slope; an absent effect has variance zero.
 * With Cov(b) = G = σ²D and Cov(y) = σ²W: W⁻¹ = I − ZAZᵀ, where A = (D⁻¹ + ZᵀZ)⁻¹.
 * The suffixes 00, 01 and 11 name the cells of symmetric 2 × 2 matrices.
 */
export class RandomEffects {
  /** 1/σ² and ln σ. NaN, not 0, tells the engine from the start that these fields are not integers. */
  precision = NaN;
  logDeviation = NaN;
  /** A and |W|^(−1/2) of the subject last loaded. */
  a00 = NaN;
  a01 = NaN;
  a11 = NaN;
  inverseRoot = NaN;
  /** ZᵀW⁻¹Z of the subject last loaded. */
  private b00 = NaN;
  private b01 = NaN;
  private b11 = NaN;
  private d00 = NaN;
  private d01 = NaN;
  private d11 = NaN;
  private determinant = NaN;
  /** Sums of 2σ² ∂l/∂G, and of the derivative by the log of a common factor on G and σ², doubled. */
  private readonly totals = new Float64Array(4);
  private readonly products: Float64Array;
  private readonly width: number;
  private row: Float64Array = new Float64Array(0);

  constructor(
    private readonly structure: Structure,
    statistics: SubjectStatistics,
  ) {
    this.products = statistics.products.values;
    this.width = statistics.fixedCount + 1;
  }

  prepare(row: Float64Array): void {
    const variance = residualVariance(this.structure, row);
    const [l00, l10, l11] = covarianceFactor(this.structure, row);
    this.row = row;
    this.precision = 1 / variance;
    this.logDeviation = 0.5 * Math.log(variance);
    this.d00 = (l00 * l00) / variance;
    this.d01 = (l00 * l10) / variance;
    this.d11 = (l10 * l10 + l11 * l11) / variance;
    this.determinant = ((l00 * l11) / variance) ** 2;
    this.totals.fill(0);
  }

  load(subject: number): void {
    const { products, width, d00, d01, d11, determinant } = this;
    const start = subject * width * width;
    const z00 = products[start];
    const z01 = products[start + 1];
    const z11 = products[start + width + 1];
    const spread = Math.max(0, z00 * z11 - z01 * z01);
    const inverse = 1 / (1 + d00 * z00 + 2 * d01 * z01 + d11 * z11 + determinant * spread);
    this.a00 = (d00 + determinant * z11) * inverse;
    this.a01 = (d01 - determinant * z01) * inverse;
    this.a11 = (d11 + determinant * z00) * inverse;
    this.b00 = (z00 + spread * d11) * inverse;
    this.b01 = (z01 - spread * d01) * inverse;
    this.b11 = (z11 + spread * d00) * inverse;
    this.inverseRoot = Math.sqrt(inverse);
  }

  /** `level` and `slope` are ZᵀW⁻¹r; `excess` is rᵀW⁻¹r/σ² less the number of visits. */
  addScore(weight: number, level: number, slope: number, excess: number): void {
    const { totals, precision } = this;
    totals[0] += weight * (level * level * precision - this.b00);
    totals[1] += weight * (level * slope * precision - this.b01);
    totals[2] += weight * (slope * slope * precision - this.b11);
    totals[3] += weight * excess;
  }

  writeGradient(slots: number[], gradient: Float64Array): void {
    const { row, totals, precision } = this;
    const { factor, logScale, logResidual } = positions(this.structure);
    const [l00, l10, l11] = covarianceFactor(this.structure, row);
    const toFactor = precision * Math.exp(row[logScale]);
    const byScale = totals[0] * this.d00 + 2 * totals[1] * this.d01 + totals[2] * this.d11;
    const add = (position: number, value: number) => {
      if (slots[position] >= 0) gradient[slots[position]] += value;
    };
    add(factor, toFactor * (totals[0] * l00 + totals[1] * l10));
    add(factor + 1, toFactor * (totals[1] * l00 + totals[2] * l10));
    add(factor + 2, toFactor * totals[2] * l11);
    add(logScale, byScale);
    // Scaling G and σ² together scales Cov(y), so σ's derivative is what G's leaves of that.
    add(logResidual, (totals[3] - byScale) * precision * Math.exp(2 * row[logResidual]));
  }
}
