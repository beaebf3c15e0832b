// The R package leaves the factors' scale free. Shrinking the loadings inflates the factors until
// α·Σ|λ| = 1 − 1/s², where s is the factors' root mean square, so its α bites harder the more a
// term loads. We hold the factors at unit scale and work out the threshold that α settles at.

/** The package divides each feature by its interquartile range, 1.349 deviations for normal data. */
const PACKAGE_UNIT = 1.349;
/** A typical mean absolute loading, which only places the grid. */
const TYPICAL_LOADING = 0.08;
/** Thresholds to try, in standard errors of a loading. */
const THRESHOLDS = [0.3, 0.8, 1.6];

/** The threshold per unit of noise variance, for a term whose absolute loadings sum to `total`. */
export function thresholdFor(alpha: number, total: number): number {
  const rate = alpha / PACKAGE_UNIT;
  const pressure = rate * total;
  return (rate * (pressure + Math.sqrt(pressure ** 2 + 4))) / 2;
}

/** A mild, a moderate and a strong penalty for a matrix of this size. */
export function candidatePenalties(features: number, samples: number): number[] {
  return THRESHOLDS.map((errors) => {
    const threshold = errors / Math.sqrt(samples);
    const rate = threshold / Math.sqrt(1 + threshold * TYPICAL_LOADING * features);
    return Number((PACKAGE_UNIT * rate).toPrecision(2));
  });
}
