import type { Cohort } from '@core/families/subtyping/cohort';
import { outcomeRegression } from '@core/families/subtyping/outcome-model';
import { SMALLEST_SUBTYPE } from '@core/families/subtyping/tuning';
import type { ClassRegression } from '@core/models/class-regression/regression';
import { Descent } from '@core/models/multinomial/descent';
import {
  fitOnFeatures,
  type MultinomialFit,
  type MultinomialProblem,
} from '@core/models/multinomial/fit';
import {
  elasticNet,
  knownShares,
  type MultinomialModel,
  type Observations,
} from '@core/models/multinomial/model';
import { rowOf, rowsOf, type Matrix } from '@core/numeric/matrix';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { argMax, dot, indices, median, order, variance, weightedMean } from '@core/numeric/vector';
import { withWorkspace, type Workspace } from '@core/numeric/workspace';
import { isDiffuse, type Options } from './options';

/** What every task is given. */
export interface Study {
  cohort: Cohort;
  options: Options;
  /** With these, from `outcomeGrades`, one score is fitted in place of the mixture. */
  grades?: Float64Array;
}

/** As glmnet's λ and α. */
export interface Strength {
  lambda: number;
  mixing: number;
}

export interface Standing {
  /** No subtype is nearly empty once the outcome is known. */
  filled: boolean;
  /** Nor is any by genes alone. A fit without genes never divides. */
  divides: boolean;
}

/** The refit keeps a normal prior this wide on each coefficient, as subtypes are often separable. */
const REFIT_DEVIATION = 2;
/** Keeps a few features on a much larger scale from taking over. */
const MOST_EMPHASIS = 2;

/** The model for one number of subtypes and one weighting of the samples. It holds the last fit. */
export class Mixture {
  readonly descent: Descent;
  readonly regression: ClassRegression;

  constructor(
    space: Workspace,
    readonly study: Study,
    genes: Matrix,
    readonly k: number,
    readonly weights: Float64Array,
  ) {
    this.descent = new Descent(space, genes, k, weights);
    this.regression = outcomeRegression(space, study.cohort, k, study.options.loss);
  }

  protected observations(): Observations {
    return this.regression;
  }

  penalised({ lambda, mixing }: Strength): MultinomialProblem {
    const { options } = this.study;
    const penalty = elasticNet(lambda, mixing, options.penalty === 'group');
    return { descent: this.descent, observations: this.observations(), penalty };
  }

  /** Fits the selected genes again, all but unpenalised. */
  refit(selection: MultinomialModel, limits: Stopping): MultinomialFit {
    const ridge = 1 / (REFIT_DEVIATION ** 2 * this.descent.totalWeight);
    const penalty = { threshold: 0, ridge, grouped: true };
    return fitOnFeatures(
      { descent: this.descent, observations: this.observations(), penalty },
      selection,
      limits,
    );
  }

  /**
   * For each held-out sample, how much likelier (in logs) its outcome is with its own subtype
   * probabilities than with the average ones. A skewed outcome that a mixture merely fits better
   * gains nothing by this measure, and genes unrelated to the outcome lose on average.
   */
  heldOutGains(): Float64Array {
    const { weights } = this;
    const { probabilities, totalWeight } = this.descent;
    const { likelihoods } = this.regression.cells;
    const samples = weights.length;
    const shares = indices(this.k).map(
      (k) => dot(weights, probabilities.subarray(k * samples, (k + 1) * samples)) / totalWeight,
    );
    return weights.map((weight, sample) => {
      if (weight > 0) return 0;
      let own = 0;
      let average = 0;
      for (let k = 0, cell = sample; k < this.k; k++, cell += samples) {
        own += probabilities[cell] * likelihoods[cell];
        average += shares[k] * likelihoods[cell];
      }
      return Math.log(own / average);
    });
  }

  /** For each held-out sample, the rank by outcome of its likeliest subtype. */
  heldOutPlaces({ observation }: MultinomialModel): Float64Array {
    const { k, weights, descent } = this;
    const subtypes = order(observation.subarray(0, k));
    return weights.map((weight, sample) =>
      weight > 0
        ? 0
        : argMax(subtypes.map((at) => descent.probabilities[at * weights.length + sample])),
    );
  }

  /** How many fitted samples the smallest subtype is the likeliest for, without or with their outcome. */
  smallestSubtype(basis: 'probabilities' | 'memberships'): number {
    const chances = this.descent[basis];
    const samples = this.weights.length;
    const sizes = new Array<number>(this.k).fill(0);
    for (let sample = 0; sample < samples; sample++) {
      let best = 0;
      for (let k = 1; k < this.k; k++) {
        if (chances[k * samples + sample] > chances[best * samples + sample]) best = k;
      }
      sizes[best] += this.weights[sample];
    }
    return Math.min(...sizes);
  }

  /** The rules that the last fit has to meet to be reported, in the search and after it. */
  standing(): Standing {
    const filled = this.smallestSubtype('memberships') >= SMALLEST_SUBTYPE;
    return { filled, divides: filled && this.smallestSubtype('probabilities') >= SMALLEST_SUBTYPE };
  }
}

/** One score: the same regression on the genes, of each sample's grade in place of a hidden subtype. */
class Gradient extends Mixture {
  constructor(
    space: Workspace,
    study: Study,
    genes: Matrix,
    weights: Float64Array,
    private readonly grades: Float64Array,
  ) {
    super(space, study, genes, 2, weights);
  }

  protected override observations(): Observations {
    return knownShares(this.grades);
  }

  /** In quasi-likelihood, which allows for grades that vary less than a yes or no would. */
  override heldOutGains(): Float64Array {
    const { grades, weights } = this;
    const usual = weightedMean(grades, weights);
    const dispersion = variance(grades) / (usual * (1 - usual));
    const [low, high] = this.chances();
    return grades.map((grade, at) => {
      if (weights[at] > 0) return 0;
      const gain =
        grade * Math.log(high[at] / usual) + (1 - grade) * Math.log(low[at] / (1 - usual));
      return gain / dispersion;
    });
  }

  /** The score itself, measured from that of an average sample. */
  override heldOutPlaces({ intercepts }: MultinomialModel): Float64Array {
    const [low, high] = this.chances();
    return this.weights.map((weight, at) =>
      weight > 0 ? 0 : Math.log(high[at] / low[at]) - (intercepts[1] - intercepts[0]),
    );
  }

  /** The ranges are cut later. */
  override standing(): Standing {
    return { filled: true, divides: true };
  }

  private chances(): Float64Array[] {
    return rowsOf({ rows: 2, columns: this.weights.length, values: this.descent.probabilities });
  }
}

/** `genes` comes from `designOf`. */
export function mixtureOf(
  space: Workspace,
  study: Study,
  genes: Matrix,
  k: number,
  weights: Float64Array,
): Mixture {
  return study.grades
    ? new Gradient(space, study, genes, weights, study.grades)
    : new Mixture(space, study, genes, k, weights);
}

export const everySample = ({ ids }: Cohort): Float64Array => new Float64Array(ids.length).fill(1);

/**
 * What each standardised gene is multiplied by, which eases its penalty. A diffuse signature takes
 * in so many genes that it pays to lean on the variable ones, which hold less measurement noise.
 */
export function geneEmphasis({ cohort, options }: Study, mixing: number): number[] {
  const { deviations } = cohort.genes;
  if (!isDiffuse(options, mixing)) return deviations.map(() => 1);
  const typical = median(deviations);
  return deviations.map((deviation) =>
    Math.min(Math.max(deviation / typical, 1 / MOST_EMPHASIS), MOST_EMPHASIS),
  );
}

/** The genes as the penalty sees them, in the workspace. */
export function designOf(space: Workspace, study: Study, mixing: number): Matrix {
  const design = space.copy(study.cohort.genes.values);
  geneEmphasis(study, mixing).forEach((emphasis, gene) => {
    if (emphasis === 1) return;
    const cells = rowOf(design, gene);
    for (let sample = 0; sample < cells.length; sample++) cells[sample] *= emphasis;
  });
  return design;
}

export function withMixture<Result>(
  study: Study,
  { k, mixing }: { k: number; mixing: number },
  weights: Float64Array,
  work: (mixture: Mixture) => Result,
): Result {
  return withWorkspace((space) =>
    work(mixtureOf(space, study, designOf(space, study, mixing), k, weights)),
  );
}

/** Close enough to compare candidates: the tolerance is in log-likelihood. */
export const searchLimits = ({ iterations }: Options): Stopping => ({
  maxIterations: Math.min(iterations, 100),
  tolerance: 0.01,
});
