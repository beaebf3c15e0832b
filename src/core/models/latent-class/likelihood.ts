import type { Matrix } from '../../numeric/matrix';
import type { Objective } from '../../numeric/optimise/quasi-newton';
import { withWorkspace } from '../../numeric/workspace';
import type { Accuracy } from './part';
import type { Pass, Posterior, Sums } from './pass';
import type { Problem } from './problem';
import { Layout, positions, triangle, type Classes } from './structure';
import { hasSummaries, SummaryPass } from './summary-pass';
import { VisitPass } from './visit-pass';

/**
 * Sums of squares are differences of products, which at huge parameters leave only rounding error,
 * and a search would climb that. Parameters are of order 1 in working units.
 */
const LARGEST_PARAMETER = 1e4;

export interface LikelihoodSettings {
  /** The default is `fine`. */
  accuracy?: Accuracy;
  /** subjects × classes: takes membership as known in these shares, as an M step of EM does. */
  held?: Matrix;
}

/** The mixture's log-likelihood, on the measurements' own scales, and its exact gradient. */
export class Likelihood {
  readonly layout: Layout;
  private visitPass: VisitPass | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly k: number,
    private readonly settings: LikelihoodSettings = {},
  ) {
    this.layout = new Layout(problem.structure, k);
  }

  private withPass<Result>(work: (pass: Pass) => Result): Result {
    const { problem, k } = this;
    const { accuracy = 'fine', held } = this.settings;
    if (hasSummaries(problem.structure) && !held)
      return withWorkspace((space) => work(new SummaryPass(space, problem, k)));
    return work((this.visitPass ??= new VisitPass(problem, k, accuracy, held)));
  }

  /** Keeps the subjects in kernel memory for as many evaluations as `work` makes. */
  withObjective<Result>(work: (evaluate: Objective) => Result): Result {
    const { logits, width } = positions(this.problem.structure);
    const classes = this.layout.toClasses(new Float64Array(this.layout.size));
    const triangles = classes.map(() => new Float64Array(triangle(logits)));
    const sums = classes.map((): Sums => {
      return { gradient: new Float64Array(width), curvature: null, mass: 0, priorMass: 0 };
    });
    return this.withPass((pass) =>
      work((point, gradient, curvature) => {
        for (let at = 0; at < point.length; at++) {
          if (!(Math.abs(point[at]) <= LARGEST_PARAMETER)) return -Infinity;
        }
        sums.forEach((own, group) => {
          own.gradient.fill(0);
          own.curvature = curvature ? triangles[group].fill(0) : null;
          own.mass = own.priorMass = 0;
        });
        const total = pass.run(this.layout.toClasses(point, classes), sums);
        gradient.fill(0);
        curvature?.values.fill(0);
        sums.forEach((own, group) => this.gather(own, group, gradient, curvature));
        return total;
      }),
    );
  }

  readonly evaluate: Objective = (point, gradient, curvature) =>
    this.withObjective((evaluate) => evaluate(point, gradient, curvature));

  posterior(classes: Classes): Posterior {
    return this.withPass((pass) => pass.posterior(classes));
  }

  /** Moves one class's sums to the optimiser's places. */
  private gather(sums: Sums, group: number, gradient: Float64Array, curvature?: Matrix): void {
    const slots = this.layout.slots[group];
    const { logits } = positions(this.problem.structure);
    for (let at = 0; at < slots.length; at++)
      if (slots[at] >= 0) gradient[slots[at]] += sums.gradient[at];
    if (!curvature || !sums.curvature) return;
    const { values, columns } = curvature;
    for (let row = 0, cell = 0; row < logits; row++) {
      for (let at = 0; at <= row; at++, cell++) {
        const low = Math.min(slots[row], slots[at]);
        if (low >= 0)
          values[Math.max(slots[row], slots[at]) * columns + low] += sums.curvature[cell];
      }
    }
    // With the mean of the two masses, the step is close to the log of their ratio.
    for (let at = logits; at < slots.length; at++)
      values[slots[at] * (columns + 1)] += (sums.mass + sums.priorMass) / 2;
  }
}
