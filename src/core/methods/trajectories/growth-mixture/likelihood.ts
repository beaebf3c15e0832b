import { zeros, type Matrix } from '@core/numeric/matrix';
import type { Objective } from '@core/numeric/preconditioned-ascent';
import { LOG_TWO_PI } from '@core/numeric/special';
import { softmaxInPlace } from '@core/numeric/vector';
import { ClassTerm } from './class-term';
import type { Problem } from './design';
import { Layout, type Classes } from './parameters';
import { RandomEffects } from './random-effects';

export interface Posterior {
  /** subjects × classes. */
  probabilities: Matrix;
  logDensities: Float64Array;
}

/** A smaller probability of membership adds nothing that rounding would not take away. */
const NEGLIGIBLE = 1e-16;
/**
 * Sums of squares are differences of products, which at huge parameters leave only rounding error,
 * and a search would climb that. Parameters are of order 1 in working units. A point beyond this
 * limit, or one that gives a negative sum of squares, is refused.
 */
const LARGEST_PARAMETER = 1e4;
const LOWEST_SQUARES = -1e-3;

/** The mixture's log-likelihood and its exact gradient, in one pass over the subjects. */
export class Likelihood {
  readonly layout: Layout;
  private readonly terms: ClassTerm[] = [];
  /** One for all classes when they share their variances, which saves most of the work. */
  private readonly effects: RandomEffects[] = [];
  private readonly priors: Float64Array;
  private readonly logPriors: Float64Array;
  private readonly weights: Float64Array;

  constructor(
    private readonly problem: Problem,
    k: number,
  ) {
    const { structure, statistics } = problem;
    const shared = structure.classCovariance === 'shared' && !structure.classResidual;
    for (let group = 0; group < k; group++) {
      if (group === 0 || !shared) this.effects.push(new RandomEffects(structure, statistics));
      this.terms.push(new ClassTerm(problem, this.effects[shared ? 0 : group]));
    }
    this.layout = new Layout(structure, k);
    this.priors = new Float64Array(k);
    this.logPriors = new Float64Array(k);
    this.weights = new Float64Array(k);
  }

  readonly evaluate: Objective = (point, gradient, curvature) => {
    const { terms, effects, weights, priors } = this;
    if (point.some((value) => Math.abs(value) > LARGEST_PARAMETER)) return -Infinity;
    this.prepare(this.layout.toClasses(point));
    let total = 0;
    for (let subject = 0; subject < this.problem.membership.rows; subject++) {
      total += this.weigh(subject);
      for (let group = 0; group < terms.length; group++) {
        if (terms[group].squares < LOWEST_SQUARES) return -Infinity;
        const weight = weights[group];
        terms[group].addMembership(subject, weight, priors[group]);
        if (weight < NEGLIGIBLE) continue;
        terms[group].addScore(subject, weight);
        if (curvature) terms[group].addInformation(subject, weight);
      }
    }
    gradient.fill(0);
    curvature?.values.fill(0);
    terms.forEach((term, group) => term.writeGradient(this.layout.slots[group], gradient));
    effects.forEach((effect, group) => effect.writeGradient(this.layout.slots[group], gradient));
    if (curvature)
      terms.forEach((term, group) => term.writeCurvature(this.layout.slots[group], curvature));
    return total;
  };

  posterior(classes: Classes): Posterior {
    this.prepare(classes);
    const probabilities = zeros(this.problem.membership.rows, classes.length);
    const logDensities = new Float64Array(probabilities.rows);
    for (let subject = 0; subject < probabilities.rows; subject++) {
      logDensities[subject] = this.weigh(subject);
      probabilities.values.set(this.weights, subject * classes.length);
    }
    return { probabilities, logDensities };
  }

  private prepare(classes: Classes): void {
    this.effects.forEach((effect, group) => effect.prepare(classes[group]));
    this.terms.forEach((term, group) => term.prepare(classes[group]));
  }

  private loadPriors(subject: number): void {
    const { terms, priors, logPriors } = this;
    for (let group = 0; group < terms.length; group++)
      priors[group] = logPriors[group] = terms[group].logit(subject);
    const logTotal = softmaxInPlace(priors);
    for (let group = 0; group < terms.length; group++) logPriors[group] -= logTotal;
  }

  /** Leaves the subject's probabilities of membership in `weights`, and returns the log-density. */
  private weigh(subject: number): number {
    const { terms, effects, weights, logPriors } = this;
    if (subject === 0 || this.problem.membership.columns > 1) this.loadPriors(subject);
    for (let at = 0; at < effects.length; at++) effects[at].load(subject);
    let largest = -Infinity;
    for (let group = 0; group < terms.length; group++) {
      weights[group] = logPriors[group] + terms[group].load(subject);
      if (weights[group] > largest) largest = weights[group];
    }
    let total = 0;
    for (let group = 0; group < terms.length; group++) {
      const gap = weights[group] - largest;
      total += weights[group] = (gap === 0 ? 1 : Math.exp(gap)) * terms[group].effects.inverseRoot;
    }
    for (let group = 0; group < terms.length; group++) weights[group] /= total;
    return (
      largest + Math.log(total) - 0.5 * LOG_TWO_PI * this.problem.statistics.visitCounts[subject]
    );
  }
}
