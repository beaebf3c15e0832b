import { filledMatrix, rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { indices, mean, present, sum, variance } from '../../numeric/vector';
import { batchMeans, featureFitter, type BatchDesign } from './batch-model';
import type { BatchCorrection } from './types';

/** The largest relative change at which sva stops; stopping with it gives its very numbers. */
const SETTLED = 1e-4;
const MOST_STEPS = 1000;
/** The priors are estimated from the spread among features. */
export const FEWEST_FOR_COMBAT = 3;

/** One feature's batches, in units of its pooled standard deviation. */
interface Standardised {
  row: number;
  centre: number;
  spread: number;
  counts: Float64Array;
  means: Float64Array;
  /** Sums of squares about each batch's mean. */
  squares: Float64Array;
}

function isConstantInABatch(values: Float64Array, members: number[][]): boolean {
  return members.some(
    (samples) => samples.length > 1 && samples.every((at) => values[at] === values[samples[0]]),
  );
}

function standardise(matrix: Matrix, design: BatchDesign): Standardised[] {
  const { batches, sizes } = design;
  const members = sizes.map((_, batch) =>
    indices(batches.length).filter((at) => batches[at] === batch),
  );
  const rows = indices(matrix.rows).filter(
    (row) => !isConstantInABatch(rowOf(matrix, row), members),
  );
  // sva divides by n, but by n − 1 for every feature once any has a gap.
  const lost = Number(rows.some((row) => rowOf(matrix, row).includes(NaN)));
  const fit = featureFitter(design);
  return rows.flatMap((row) => {
    const values = rowOf(matrix, row);
    const model = fit(values);
    if (!model) return [];
    const { levels, counts, kept } = model;
    const squares = new Float64Array(sizes.length);
    values.forEach((value, at) => {
      squares[batches[at]] += (value - kept[at] - levels[batches[at]]) ** 2 || 0;
    });
    const spread = Math.sqrt(sum(squares) / (sum(counts) - lost));
    const weights = counts.map((count, batch) => (count > 0 ? sizes[batch] : 0));
    const centre = sum(weights.map((weight, batch) => weight * levels[batch] || 0)) / sum(weights);
    if (!(spread > 1e-12 * Math.abs(centre))) return [];
    const means = levels.map((level) => (level - centre) / spread);
    return { row, centre, spread, counts, means, squares: squares.map((one) => one / spread ** 2) };
  });
}

/** Posterior means and variances of one batch, under a normal and an inverse gamma prior. */
function shrink(features: Standardised[], batch: number, meansOnly: boolean) {
  const [counts, observed, squares] = (['counts', 'means', 'squares'] as const).map((part) =>
    Float64Array.from(features, (feature) => feature[part][batch]),
  );
  const [priorMean, priorVariance] = [mean, variance].map((of) => of(present(observed)));
  const meanGiven = (at: number, count: number, noise: number) =>
    (priorVariance * count * (observed[at] || 0) + noise * priorMean) /
    (priorVariance * count + noise);
  if (meansOnly) {
    // As in sva, which then weighs every batch's mean as one value.
    const means = observed.map((_, at) => meanGiven(at, Math.min(1, counts[at]), 1));
    return { means, variances: observed.map(() => 1) };
  }
  const own = squares.map((total, at) => (counts[at] > 1 ? total / (counts[at] - 1) : NaN));
  const [typical, scatter] = [mean, variance].map((of) => of(present(own)));
  const shape = 2 + typical ** 2 / scatter;
  const scale = typical * (shape - 1);
  const means = observed.map((value) => value || priorMean);
  const variances = own.map((value) => value || typical);
  for (let step = 0, change = Infinity; change > SETTLED && step < MOST_STEPS; step++) {
    change = 0;
    counts.forEach((count, at) => {
      const nextMean = meanGiven(at, count, variances[at]);
      const about = squares[at] + (count * (observed[at] - nextMean) ** 2 || 0);
      const nextVariance = (about / 2 + scale) / (count / 2 + shape - 1);
      change = Math.max(
        change,
        Math.abs(nextMean - means[at]) / means[at] || 0,
        Math.abs(nextVariance - variances[at]) / variances[at],
      );
      [means[at], variances[at]] = [nextMean, nextVariance];
    });
  }
  return { means, variances };
}

/**
 * Parametric ComBat (Johnson, Li and Rabinovic 2007), in place. Null, with nothing changed, when
 * the features are too few or too alike to give the priors.
 */
export function combat(matrix: Matrix, design: BatchDesign): BatchCorrection | null {
  const { batches, sizes } = design;
  const features = standardise(matrix, design);
  if (features.length < FEWEST_FOR_COMBAT) return null;
  const posteriors = sizes.map((_, batch) => shrink(features, batch, sizes.includes(1)));
  if (posteriors.some(({ means, variances }) => !Number.isFinite(sum(means) + sum(variances))))
    return null;
  const shifts = zeros(matrix.rows, sizes.length);
  const centres = zeros(matrix.rows, sizes.length);
  const scales = filledMatrix(matrix.rows, sizes.length, 1);
  const fit = featureFitter(design);
  features.forEach(({ row, centre, spread }, feature) => {
    const [values, shift, scale] = [matrix, shifts, scales].map((part) => rowOf(part, row));
    shift.set(posteriors.map(({ means }) => means[feature] * spread));
    scale.set(posteriors.map(({ variances }) => Math.sqrt(variances[feature])));
    const kept = fit(values)?.kept;
    const expected = values.map((_, at) => centre + (kept?.[at] ?? 0));
    batches.forEach((batch, at) => {
      values[at] = expected[at] + (values[at] - shift[batch] - expected[at]) / scale[batch];
    });
    rowOf(centres, row).set(batchMeans(expected, batches, sizes.length).means);
  });
  return { shifts, stretch: { centres, scales }, uncorrected: matrix.rows - features.length };
}
