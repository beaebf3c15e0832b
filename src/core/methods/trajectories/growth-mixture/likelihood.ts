import type { Matrix } from '@core/numeric/matrix';
import type { Objective } from '@core/numeric/optimise/quasi-newton';
import { withWorkspace } from '@core/numeric/workspace';
import type { Problem } from './design';
import { covarianceFactor, Layout, positions, residualVariance, type Classes } from './parameters';
import { EFFECT_SUMS, FREEDOM, MASS, Pass, PRIOR_MASS, type Posterior } from './pass';

/**
 * Sums of squares are differences of products, which at huge parameters leave only rounding error,
 * and a search would climb that. Parameters are of order 1 in working units.
 */
const LARGEST_PARAMETER = 1e4;

/** The mixture's log-likelihood and its exact gradient. */
export class Likelihood {
  readonly layout: Layout;

  constructor(
    private readonly problem: Problem,
    private readonly k: number,
  ) {
    this.layout = new Layout(problem.structure, k);
  }

  /** Keeps the subjects in kernel memory for as many evaluations as `work` makes. */
  withObjective<Result>(work: (evaluate: Objective) => Result): Result {
    return withWorkspace((space) => {
      const pass = new Pass(space, this.problem, this.k);
      const classes = this.layout.toClasses(new Float64Array(this.layout.size));
      return work((point, gradient, curvature) => {
        for (let at = 0; at < point.length; at++) {
          if (!(Math.abs(point[at]) <= LARGEST_PARAMETER)) return -Infinity;
        }
        const total = pass.run(this.layout.toClasses(point, classes), curvature ? 2 : 1);
        gradient.fill(0);
        curvature?.values.fill(0);
        for (let group = 0; group < this.k; group++) {
          this.writeGradient(pass, group, classes[group], gradient);
          if (curvature) this.writeCurvature(pass, group, classes[group], curvature);
        }
        return total;
      });
    });
  }

  readonly evaluate: Objective = (point, gradient, curvature) =>
    this.withObjective((evaluate) => evaluate(point, gradient, curvature));

  posterior(classes: Classes): Posterior {
    return withWorkspace((space) => new Pass(space, this.problem, this.k).posterior(classes));
  }

  private writeGradient(
    pass: Pass,
    group: number,
    row: Float64Array,
    gradient: Float64Array,
  ): void {
    const { structure } = this.problem;
    const slots = this.layout.slots[group];
    const { factor, logScale, logResidual, logits } = positions(structure);
    const add = (position: number, value: number) => {
      if (slots[position] >= 0) gradient[slots[position]] += value;
    };
    const precision = 1 / residualVariance(structure, row);
    for (let at = 0; at < structure.columns; at++)
      add(at, pass.sum(group, pass.score + at) * precision);
    for (let at = 0; at < structure.membership; at++)
      add(logits + at, pass.sum(group, pass.logitScore + at));

    const { l00, l10, l11 } = covarianceFactor(structure, row);
    const cross = pass.sum(group, EFFECT_SUMS + 1);
    const last = pass.sum(group, EFFECT_SUMS + 2);
    const by00 = precision * (pass.sum(group, EFFECT_SUMS) * l00 + cross * l10);
    const by10 = precision * (cross * l00 + last * l10);
    const by11 = precision * last * l11;
    const byScale = by00 * l00 + by10 * l10 + by11 * l11;
    const scale = Math.exp(row[logScale]);
    add(factor, scale * by00);
    add(factor + 1, scale * by10);
    add(factor + 2, scale * by11);
    add(logScale, byScale);
    // Scaling G and σ² together scales Cov(y), so σ's derivative is what G's leaves of that.
    const byBoth = pass.sum(group, EFFECT_SUMS + 3);
    add(logResidual, (byBoth - byScale) * precision * Math.exp(2 * row[logResidual]));
  }

  /** Roughly the complete-data information, so that a scoring step is roughly an EM step. */
  private writeCurvature(pass: Pass, group: number, row: Float64Array, curvature: Matrix): void {
    const { structure } = this.problem;
    const slots = this.layout.slots[group];
    const { factor, logScale, logResidual, logits, width } = positions(structure);
    const add = (first: number, second: number, value: number) => {
      const low = Math.min(slots[first], slots[second]);
      const high = Math.max(slots[first], slots[second]);
      if (low >= 0) curvature.values[high * curvature.columns + low] += value;
    };
    const precision = 1 / residualVariance(structure, row);
    for (let column = 0, cell = pass.information; column < structure.columns; column++) {
      for (let at = 0; at <= column; at++) add(column, at, pass.sum(group, cell++) * precision);
    }
    const toFactor = 1.5 * precision * Math.exp(2 * row[logScale]);
    add(factor, factor, toFactor * pass.sum(group, pass.information));
    if (structure.randomCount === 2) {
      const slope = toFactor * pass.sum(group, pass.information + 2);
      add(factor + 1, factor, toFactor * pass.sum(group, pass.information + 1));
      add(factor + 1, factor + 1, slope);
      add(factor + 2, factor + 2, slope);
    }
    const mass = pass.sum(group, MASS);
    add(logScale, logScale, 2 * structure.randomCount * mass);
    add(logResidual, logResidual, 2 * Math.max(pass.sum(group, FREEDOM), 0.1 * mass));
    // With the mean of the two masses, the step is close to the log of their ratio.
    for (let at = logits; at < width; at++) add(at, at, (mass + pass.sum(group, PRIOR_MASS)) / 2);
  }
}
