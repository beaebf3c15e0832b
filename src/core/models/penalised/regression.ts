// Elastic-net regression of one outcome. It is the multinomial solver with two mirrored classes,
// whose difference is the score, and another loss in place of the softmax.
import type { Outcome } from '../../data/outcome';
import { rowsOf, type Matrix } from '../../numeric/matrix';
import type { Stopping } from '../../numeric/optimise/stopping';
import { addScaled, dot, extent, sum } from '../../numeric/vector';
import { withWorkspace, type Workspace } from '../../numeric/workspace';
import { Descent, type WorkingSet } from '../multinomial/descent';
import { fitMultinomial, fitOnFeatures, type MultinomialFit } from '../multinomial/fit';
import { emptyModel, type MultinomialModel, type Observations } from '../multinomial/model';
import { lossOf, unitOf, type Loss } from './losses';

/** Both matrices are standardised variables × samples. Only the genes are penalised. */
export interface ScoreData {
  outcome: Outcome;
  genes: Matrix;
  covariates: Matrix;
}

/** glmnet's λ and α. */
export interface Strength {
  lambda: number;
  mixing: number;
}

/** On the scale of the log hazard, the log odds or the measurement. */
export interface Coefficients {
  intercept: number;
  effects: number[];
  /** The genes that have a weight, strongest first. */
  rows: number[];
  weights: number[];
}

/** Tolerances are in log-likelihood. */
export const ROUGH: Stopping = { maxIterations: 100, tolerance: 0.005 };
export const EXACT: Stopping = { maxIterations: 2000, tolerance: 1e-8 };

/** The model for one weighting (0 or 1) of the samples. It holds the scores of its last fit. */
export class PenalisedRegression extends Descent implements Observations {
  readonly monotone = true;
  readonly scores: Float64Array;
  readonly unit: number;
  private readonly loss: Loss;
  private readonly slopes: Float64Array;
  private readonly covariates: Float64Array[];
  /** glmnet shares out the covariates' part of the penalty among the genes. */
  private readonly perLambda: number;
  private effects: Float64Array = new Float64Array();

  /** `data.genes` is in the workspace. */
  constructor(space: Workspace, { outcome, genes, covariates }: ScoreData, weights: Float64Array) {
    super(space, genes, 2, weights);
    this.scores = this.probabilities.subarray(0, weights.length);
    this.slopes = this.residuals.subarray(0, weights.length);
    this.covariates = rowsOf(covariates);
    this.loss = lossOf(outcome);
    this.unit = unitOf(outcome);
    this.perLambda = (1 + covariates.rows / genes.rows) / this.unit;
  }

  withoutGenes(): MultinomialFit {
    const penalty = { threshold: 0, ridge: 0, grouped: false };
    const start = emptyModel(2, new Float64Array(this.covariates.length));
    return fitOnFeatures({ descent: this, observations: this, penalty }, start, EXACT);
  }

  /** Follows `withoutGenes`: the lasso's λ at which the first gene enters. */
  firstLambda(): number {
    return extent(this.pulls(false))[1] / this.perLambda;
  }

  fit({ lambda, mixing }: Strength, start: MultinomialModel, limits: Stopping): MultinomialFit {
    const strength = lambda * this.perLambda;
    // Each class holds half of a weight, and the two halves' squares sum to half of its square.
    const ridge = 2 * strength * (1 - mixing);
    const penalty = { threshold: strength * mixing, ridge, grouped: false };
    return fitMultinomial({ descent: this, observations: this, penalty }, start, limits);
  }

  coefficientsOf({
    features,
    coefficients,
    intercepts,
    observation,
  }: MultinomialModel): Coefficients {
    const inUnits = ([first, second]: Float64Array) => this.unit * (first - second);
    const genes = rowsOf(coefficients)
      .map((pair, at) => ({ row: features[at], weight: inUnits(pair) }))
      .sort((first, second) => Math.abs(second.weight) - Math.abs(first.weight));
    return {
      intercept: inUnits(intercepts),
      effects: Array.from(observation, (effect) => this.unit * effect),
      rows: genes.map(({ row }) => row),
      weights: genes.map(({ weight }) => weight),
    };
  }

  /** What the samples of weight 0 add to the log-likelihood of a fit just made. */
  heldOutLikelihood({ logLikelihood }: MultinomialFit): number {
    const [slopes, curvatures] = [this.weights.slice(), this.weights.slice()];
    const everyone = this.weights.map(() => 1);
    return this.loss(this.scores, everyone, { slopes, curvatures }) - logLikelihood;
  }

  likelihoods(effects: Float64Array): Float64Array {
    this.effects = effects;
    return effects;
  }

  logPrior(): number {
    return 0;
  }

  override expect(intercepts: Float64Array, set: WorkingSet): number {
    const { scores, slopes, curvatures } = this;
    this.setScores(intercepts, set);
    this.covariates.forEach((values, at) => addScaled(scores, values, this.effects[at]));
    const logLikelihood = this.loss(scores, this.weights, { slopes, curvatures });
    // A step of one class moves the score twice as far.
    for (let sample = 0; sample < scores.length; sample++) curvatures[sample] *= 2;
    return logLikelihood;
  }

  /** Moves each covariate once, before the genes are swept. */
  improve(effects: Float64Array): void {
    this.covariates.forEach((values, at) => {
      const weighted = values.map((value, sample) => (value * this.curvatures[sample]) / 2);
      const change = dot(values, this.slopes) / (dot(values, weighted) || Infinity);
      effects[at] += change;
      addScaled(this.slopes, weighted, -change);
    });
  }

  protected override linearise(): number {
    const { residuals, slopes } = this;
    for (let at = 0; at < slopes.length; at++) residuals[slopes.length + at] = -slopes[at];
    return sum(this.curvatures);
  }
}

/** Lends a regression on all samples, then one for each of the `folds`, with one copy of the genes. */
export function withRegressions<Result>(
  data: ScoreData,
  folds: Float64Array[],
  work: (whole: PenalisedRegression, parts: PenalisedRegression[]) => Result,
): Result {
  return withWorkspace((space) => {
    const shared = { ...data, genes: space.copy(data.genes) };
    const [whole, ...parts] = [data.outcome.values.map(() => 1), ...folds].map(
      (weights) => new PenalisedRegression(space, shared, weights),
    );
    return work(whole, parts);
  });
}
