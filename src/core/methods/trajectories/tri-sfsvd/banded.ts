/** A symmetric matrix with two bands beside its diagonal: `near[i]` is entry (i, i + 1). */
export interface Bands {
  diagonal: Float64Array;
  near: Float64Array;
  far: Float64Array;
}

/** The integral of the squared second derivative, by divided differences, in units of the mean gap. */
export function roughnessOf(times: number[]): Bands {
  const size = times.length;
  const [diagonal, near, far] = [0, 1, 2].map(() => new Float64Array(size));
  const meanGap = (times[size - 1] - times[0]) / (size - 1);
  for (let at = 0; at + 2 < size; at++) {
    const before = meanGap / (times[at + 1] - times[at]);
    const after = meanGap / (times[at + 2] - times[at + 1]);
    const middle = -before - after;
    const weight = (2 * meanGap) / (times[at + 2] - times[at]);
    diagonal[at] += weight * before * before;
    diagonal[at + 1] += weight * middle * middle;
    diagonal[at + 2] += weight * after * after;
    near[at] += weight * before * middle;
    near[at + 1] += weight * middle * after;
    far[at] += weight * before * after;
  }
  return { diagonal, near, far };
}

/** Row `at` of the matrix times the vector, without the diagonal. */
export function offDiagonalProduct({ near, far }: Bands, vector: Float64Array, at: number): number {
  let total = 0;
  if (at >= 2) total += far[at - 2] * vector[at - 2];
  if (at >= 1) total += near[at - 1] * vector[at - 1];
  if (at + 1 < vector.length) total += near[at] * vector[at + 1];
  if (at + 2 < vector.length) total += far[at] * vector[at + 2];
  return total;
}

/** Keeps a pivot positive at times when no member was measured. */
const SMALLEST_PIVOT = 1e-13;

/** L·D·Lᵀ of diag(weights) + smoothing·roughness + ridge·I, on the active positions only. */
export class BandedFactor {
  private readonly inversePivots: Float64Array;
  private readonly near: Float64Array;
  private readonly far: Float64Array;

  constructor(private readonly size: number) {
    [this.inversePivots, this.near, this.far] = [0, 1, 2].map(() => new Float64Array(size));
  }

  /** A position is active where `signs` is not 0; elsewhere every solution is 0. */
  factor(
    weights: Float64Array,
    roughness: Bands,
    smoothing: number,
    ridge: number,
    signs: Int8Array,
  ): void {
    const { inversePivots, near, far } = this;
    // What the rows above have taken from this pivot, from the next, and from the entry between.
    let taken = 0;
    let takenNext = 0;
    let takenNear = 0;
    for (let at = 0; at < this.size; at++) {
      const whole = weights[at] + smoothing * roughness.diagonal[at] + ridge;
      const pivot = whole - taken;
      const inverse = signs[at] !== 0 && pivot > SMALLEST_PIVOT * whole ? 1 / pivot : 0;
      const first = smoothing * roughness.near[at] - takenNear;
      const second = smoothing * roughness.far[at];
      inversePivots[at] = inverse;
      near[at] = first * inverse;
      far[at] = second * inverse;
      taken = takenNext + first * near[at];
      takenNext = second * far[at];
      takenNear = first * far[at];
    }
  }

  solveInPlace(vector: Float64Array): void {
    const { inversePivots, near, far, size } = this;
    let next = 0;
    let afterNext = 0;
    for (let at = 0; at < size; at++) {
      const value = vector[at] - next;
      next = afterNext + near[at] * value;
      afterNext = far[at] * value;
      vector[at] = value * inversePivots[at];
    }
    next = afterNext = 0;
    for (let at = size - 1; at >= 0; at--) {
      vector[at] -= near[at] * next + far[at] * afterNext;
      afterNext = next;
      next = vector[at];
    }
  }

  /** The trace of diag(weights) times the inverse, by Takahashi's recurrence. */
  weightedInverseTrace(weights: Float64Array): number {
    const { inversePivots, near, far } = this;
    let [trace, next, between, afterNext] = [0, 0, 0, 0];
    for (let at = this.size - 1; at >= 0; at--) {
      const first = -near[at] * next - far[at] * between;
      const second = -near[at] * between - far[at] * afterNext;
      afterNext = next;
      between = first;
      next = inversePivots[at] - near[at] * first - far[at] * second;
      trace += weights[at] * next;
    }
    return trace;
  }
}
