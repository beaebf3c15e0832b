import type { Matrix } from './matrix';

export interface Eigensystem {
  /** Largest first. */
  values: Float64Array;
  /** One unit eigenvector per row, its largest entry positive. */
  vectors: Matrix;
}
