import type { Matrix } from '@core/numeric/matrix';
import type { Problem } from './design';
import { positions } from './parameters';
import type { RandomEffects } from './random-effects';

/** One class's part of the likelihood, with its running sums over the subjects. */
export class ClassTerm {
  private row: Float64Array = new Float64Array(0);
  private readonly columns: number;
  private readonly logits: number;
  private readonly products: Float64Array;
  private readonly visitCounts: Int32Array;
  private readonly membership: Matrix;
  /** rᵀW⁻¹r/σ² of the subject last loaded. */
  squares = NaN;
  /** Xᵀr, then AZᵀr, of the same subject. */
  private readonly residuals: Float64Array;
  private level = NaN;
  private slope = NaN;
  /** By position in the class's row; the coefficients' still lack the factor 1/σ². */
  private readonly score: Float64Array;
  /** Σ w XᵀW⁻¹X, lower triangle. */
  private readonly information: Float64Array;
  private mass = NaN;
  private priorMass = NaN;
  private residualFreedom = NaN;

  constructor(
    private readonly problem: Problem,
    readonly effects: RandomEffects,
  ) {
    const { structure, statistics } = problem;
    this.columns = structure.columns;
    this.logits = positions(structure).logits;
    this.products = statistics.products.values;
    this.visitCounts = statistics.visitCounts;
    this.membership = problem.membership;
    this.residuals = new Float64Array(structure.columns + 1);
    this.score = new Float64Array(positions(structure).width);
    this.information = new Float64Array(structure.columns ** 2);
  }

  prepare(row: Float64Array): void {
    this.row = row;
    this.score.fill(0);
    this.information.fill(0);
    this.mass = this.priorMass = this.residualFreedom = 0;
  }

  logit(subject: number): number {
    const { columns, values } = this.membership;
    let total = 0;
    for (let at = 0; at < columns; at++)
      total += this.row[this.logits + at] * values[subject * columns + at];
    return total;
  }

  /** The subject's log-density in this class, without the terms in 2π and |W|. */
  load(subject: number): number {
    const { columns, products, residuals, row, effects } = this;
    const width = columns + 1;
    let start = subject * width * width;
    let squares = products[start + width * width - 1];
    for (let column = 0; column < columns; column++, start += width) {
      const response = products[start + columns];
      let rest = response;
      for (let at = 0; at < columns; at++) rest -= products[start + at] * row[at];
      residuals[column] = rest;
      squares -= row[column] * (response + rest);
    }
    this.level = effects.a00 * residuals[0] + effects.a01 * residuals[1];
    this.slope = effects.a01 * residuals[0] + effects.a11 * residuals[1];
    this.squares =
      (squares - this.level * residuals[0] - this.slope * residuals[1]) * effects.precision;
    return -0.5 * this.squares - this.visitCounts[subject] * effects.logDeviation;
  }

  addMembership(subject: number, weight: number, prior: number): void {
    const { columns, values } = this.membership;
    this.mass += weight;
    this.priorMass += prior;
    for (let at = 0; at < columns; at++)
      this.score[this.logits + at] += (weight - prior) * values[subject * columns + at];
  }

  addScore(subject: number, weight: number): void {
    const { columns, products, residuals, score, level, slope } = this;
    const width = columns + 1;
    const start = subject * width * width;
    for (let at = 0; at < columns; at++) {
      residuals[at] -= products[start + at] * level + products[start + width + at] * slope;
      score[at] += weight * residuals[at];
    }
    this.effects.addScore(
      weight,
      residuals[0],
      residuals[1],
      this.squares - this.visitCounts[subject],
    );
  }

  addInformation(subject: number, weight: number): void {
    const { columns, products, information } = this;
    const { a00, a01, a11 } = this.effects;
    const width = columns + 1;
    const first = subject * width * width;
    const second = first + width;
    for (let column = 0; column < columns; column++) {
      const level = a00 * products[first + column] + a01 * products[second + column];
      const slope = a01 * products[first + column] + a11 * products[second + column];
      for (let at = 0; at <= column; at++) {
        const absorbed = level * products[first + at] + slope * products[second + at];
        information[column * columns + at] +=
          weight * (products[first + column * width + at] - absorbed);
      }
    }
    const usedUp = a00 * products[first] + 2 * a01 * products[second] + a11 * products[second + 1];
    this.residualFreedom += weight * (this.visitCounts[subject] - usedUp);
  }

  writeGradient(slots: number[], gradient: Float64Array): void {
    const { score, columns, logits } = this;
    for (let at = 0; at < columns; at++) gradient[slots[at]] += score[at] * this.effects.precision;
    for (let at = logits; at < score.length; at++) gradient[slots[at]] += score[at];
  }

  /** Roughly the complete-data information, so that a scoring step is roughly an EM step. */
  writeCurvature(slots: number[], curvature: Matrix): void {
    const { columns, information, mass } = this;
    const { structure } = this.problem;
    const { factor, logScale, logResidual, logits, width } = positions(structure);
    const add = (first: number, second: number, value: number) => {
      const [row, column] = [
        Math.max(slots[first], slots[second]),
        Math.min(slots[first], slots[second]),
      ];
      if (column >= 0) curvature.values[row * curvature.columns + column] += value;
    };
    const { precision } = this.effects;
    for (let column = 0; column < columns; column++) {
      for (let at = 0; at <= column; at++)
        add(column, at, information[column * columns + at] * precision);
    }
    const toFactor = 1.5 * precision * Math.exp(2 * this.row[logScale]);
    add(factor, factor, toFactor * information[0]);
    if (structure.randomCount === 2) {
      add(factor + 1, factor, toFactor * information[columns]);
      for (const at of [factor + 1, factor + 2]) add(at, at, toFactor * information[columns + 1]);
    }
    add(logScale, logScale, 2 * structure.randomCount * mass);
    add(logResidual, logResidual, 2 * Math.max(this.residualFreedom, 0.1 * mass));
    // With the mean of the two masses, the step is close to the log of their ratio.
    for (let at = logits; at < width; at++) add(at, at, (mass + this.priorMass) / 2);
  }
}
