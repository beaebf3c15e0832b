import { exponentiateInPlace } from '../../numeric/exponentiate';
import type { Matrix } from '../../numeric/matrix';
import { sum } from '../../numeric/vector';
import { defineKernels, type Workspace } from '../../numeric/workspace';
import binary from './descent.wasm';
import type { Penalty } from './model';

// Their arguments are described in descent.as.ts.
type Kernel = (...values: number[]) => void;
const kernels = defineKernels<Record<'pulls' | 'addScores' | 'sweep', Kernel>>(binary);

const LEAST_CURVATURE = 1e-5;

/** The features being moved, and their coefficients (features × classes), in the workspace. */
export interface WorkingSet {
  features: Int32Array;
  coefficients: Float64Array;
}

/** The passes over the data that a fit is made of. Its arrays are classes × samples. */
export class Descent {
  /** From the features alone. */
  readonly probabilities: Float64Array;
  /** Given what was observed too, times the sample's weight. */
  readonly memberships: Float64Array;
  readonly totalWeight: number;
  protected readonly residuals: Float64Array;
  protected readonly curvatures: Float64Array;
  private readonly scratch: Float64Array;
  private readonly featurePulls: Float64Array;

  /** `design` is features × samples, in the workspace. A sample of weight 0 is only predicted. */
  constructor(
    space: Workspace,
    readonly design: Matrix,
    readonly classes: number,
    readonly weights: Float64Array,
  ) {
    const samples = design.columns;
    this.probabilities = space.vector(classes * samples);
    this.memberships = space.vector(classes * samples);
    this.residuals = space.vector(classes * samples);
    this.curvatures = space.vector(samples);
    this.scratch = space.vector(samples + classes);
    this.featurePulls = space.vector(design.rows);
    this.totalWeight = sum(weights);
  }

  /** Sets the probabilities and memberships, and returns the weighted log-likelihood. */
  expect(intercepts: Float64Array, set: WorkingSet, likelihoods: Float64Array): number {
    const { classes, probabilities, memberships, weights } = this;
    const samples = weights.length;
    const cells = probabilities.length;
    this.setOdds(intercepts, set);
    let logLikelihood = 0;
    for (let sample = 0; sample < samples; sample++) {
      let odds = 0;
      for (let cell = sample; cell < cells; cell += samples) odds += probabilities[cell];
      const share = 1 / odds;
      let likelihood = 0;
      for (let cell = sample; cell < cells; cell += samples) {
        probabilities[cell] *= share;
        likelihood += probabilities[cell] * likelihoods[cell];
      }
      const scale = weights[sample] / likelihood;
      for (let k = 0, cell = sample; k < classes; k++, cell += samples) {
        memberships[cell] = probabilities[cell] * likelihoods[cell] * scale;
      }
      if (weights[sample] > 0) logLikelihood += weights[sample] * Math.log(likelihood);
    }
    return logLikelihood;
  }

  /** Follows `expect` where the memberships are known, and returns their weighted log-likelihood. */
  holdTo(shares: Float64Array): number {
    const { probabilities, memberships, weights } = this;
    let logLikelihood = 0;
    for (let cell = 0; cell < shares.length; cell++) {
      memberships[cell] = weights[cell % weights.length] * shares[cell];
      if (memberships[cell] > 0) logLikelihood += memberships[cell] * Math.log(probabilities[cell]);
    }
    return logLikelihood;
  }

  /** Moves the intercepts and each working feature once, towards the memberships. */
  sweep(intercepts: Float64Array, set: WorkingSet, penalty: Penalty): void {
    const { design, classes, residuals, curvatures, totalWeight } = this;
    const samples = design.columns;
    const totalCurvature = this.linearise();
    for (let k = 0; k < classes; k++) {
      const first = k * samples;
      let slope = 0;
      for (let sample = 0; sample < samples; sample++) slope += residuals[first + sample];
      const change = slope / totalCurvature;
      intercepts[k] += change;
      for (let sample = 0; sample < samples; sample++) {
        residuals[first + sample] -= change * curvatures[sample];
      }
    }
    kernels().sweep(
      design.values.byteOffset,
      set.features.byteOffset,
      set.features.length,
      samples,
      classes,
      set.coefficients.byteOffset,
      residuals.byteOffset,
      curvatures.byteOffset,
      penalty.threshold * totalWeight,
      penalty.ridge * totalWeight,
      +penalty.grouped,
      this.scratch.byteOffset,
    );
  }

  /** For every feature, the threshold below which it would leave zero. Valid until the next call. */
  pulls(grouped: boolean): Float64Array {
    const { design, featurePulls, totalWeight } = this;
    this.linearise();
    kernels().pulls(
      design.values.byteOffset,
      design.rows,
      design.columns,
      this.classes,
      this.residuals.byteOffset,
      +grouped,
      this.scratch.byteOffset,
      featurePulls.byteOffset,
    );
    for (let feature = 0; feature < design.rows; feature++) featurePulls[feature] /= totalWeight;
    return featurePulls;
  }

  /** Leaves each class's odds against the last in `probabilities`. */
  private setOdds(intercepts: Float64Array, set: WorkingSet): void {
    const { probabilities } = this;
    const scores = this.setScores(intercepts, set);
    exponentiateInPlace(scores);
    for (let cell = scores.length; cell < probabilities.length; cell++) probabilities[cell] = 1;
  }

  /** The scores of all classes but the last, measured from it, at the start of `probabilities`. */
  protected setScores(intercepts: Float64Array, set: WorkingSet): Float64Array {
    const { design, classes, probabilities } = this;
    const samples = design.columns;
    const scores = probabilities.subarray(0, (classes - 1) * samples);
    for (let k = 0; k < classes - 1; k++) {
      const intercept = intercepts[k] - intercepts[classes - 1];
      for (let cell = k * samples; cell < (k + 1) * samples; cell++) scores[cell] = intercept;
    }
    kernels().addScores(
      design.values.byteOffset,
      set.features.byteOffset,
      set.features.length,
      samples,
      classes,
      set.coefficients.byteOffset,
      scores.byteOffset,
    );
    return scores;
  }

  /** Sets the residuals and curvatures, and returns the total curvature. */
  protected linearise(): number {
    const { probabilities, memberships, residuals, curvatures, weights } = this;
    const samples = weights.length;
    let total = 0;
    for (let sample = 0; sample < samples; sample++) {
      let spread = LEAST_CURVATURE;
      for (let cell = sample; cell < residuals.length; cell += samples) {
        const probability = probabilities[cell];
        residuals[cell] = memberships[cell] - weights[sample] * probability;
        const variance = probability * (1 - probability);
        if (variance > spread) spread = variance;
      }
      // No eigenvalue of a sample's Hessian exceeds twice its largest diagonal entry.
      curvatures[sample] = 2 * spread * weights[sample];
      total += curvatures[sample];
    }
    return total;
  }
}
