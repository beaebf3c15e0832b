import type { Matrix } from '../../numeric/matrix';
import type { Classes } from './structure';

export interface Posterior {
  /** subjects × classes. */
  probabilities: Matrix;
  logDensities: Float64Array;
}

/** One class's sums over the subjects, by position in its row. They start at zero. */
export interface Sums {
  gradient: Float64Array;
  /** A lower triangle, row by row, without the logits. Null when it is not wanted. */
  curvature: Float64Array | null;
  /** The summed chances of the class, given the data and before them. */
  mass: number;
  priorMass: number;
}

/** A way of going through the subjects. */
export interface Pass {
  /** Returns the log-likelihood, or −∞ where it cannot be computed. */
  run(classes: Classes, sums: Sums[]): number;
  posterior(classes: Classes): Posterior;
}
