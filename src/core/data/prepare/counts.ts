// Robinson and Oshlack (2010), Genome Biology 11:R25, with edgeR's default settings.
import { columnOf, rowOf, type Matrix } from '../../numeric/matrix';
import { argMax, argMin, indices, mean, median, quantile, sum } from '../../numeric/vector';
import type { FeatureMatrix } from '../dataset';
import { InputError } from '../errors';
import { formatNumber } from '../text';
import { rankIn } from './sorted';
import type { FittedCpm } from './types';

const TRIM = { ratios: 0.3, abundances: 0.05 };
const PRIOR_COUNT = 2;
/** A gene needs this many times the count over all samples: 15 for the usual 10. */
const TOTAL_PER_COUNT = 1.5;

export function cellName(
  { name, featureIds, sampleIds, values }: FeatureMatrix,
  at: number,
): string {
  const [feature, sample] = [
    featureIds[Math.floor(at / values.columns)],
    sampleIds[at % values.columns],
  ];
  return `${name}: "${feature}" in sample "${sample}"`;
}

/** Each sample's total, having checked that the values can be counts. */
export function librarySizes(matrix: FeatureMatrix): Float64Array {
  const { rows, columns, values } = matrix.values;
  const sizes = new Float64Array(columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++)
      sizes[column] += values[row * columns + column];
  }
  const wrong = values.findIndex((value) => !(value >= 0));
  if (wrong >= 0) {
    const value = Number.isNaN(values[wrong]) ? 'missing' : formatNumber(values[wrong]);
    throw new InputError(
      'not-counts',
      `${cellName(matrix, wrong)} is ${value}. The steps for counts need raw counts, with no gaps or negative values.`,
    );
  }
  if (!sizes.includes(0)) return sizes;
  const message = `${matrix.name}: the sample "${matrix.sampleIds[sizes.indexOf(0)]}" has no counts. Leave it out.`;
  throw new InputError('empty-sample', message, { option: 'excludeSamples' });
}

/** The rows that reach the count in enough samples, had each the median sequencing depth. */
export function expressedRows(matrix: FeatureMatrix, count: number, samples: number): number[] {
  const sizes = librarySizes(matrix);
  const share = count / median(sizes);
  return indices(matrix.values.rows).filter((row) => {
    const counts = rowOf(matrix.values, row);
    let reaching = 0;
    for (let at = 0; at < counts.length; at++) if (counts[at] / sizes[at] >= share) reaching++;
    return reaching >= samples && sum(counts) >= TOTAL_PER_COUNT * count;
  });
}

/** The lowest and highest values left when a share is trimmed, by rank, from each end. */
function trimmedRange(values: number[], share: number): [number, number] {
  const sorted = new Float64Array(values).sort();
  const cut = Math.floor(sorted.length * share);
  const low = sorted.find((value, at) => at >= cut && rankIn(sorted, value) >= cut + 1);
  const top = sorted.length - cut;
  const high = sorted.findLast((value, at) => at < top && rankIn(sorted, value) <= top);
  return [low ?? Infinity, high ?? -Infinity];
}

/** Features that are absent (NaN) or zero in either sample take no part. */
function tmmFactor(counts: Float64Array, size: number, reference: Float64Array): number {
  const referenceSize = sum(reference);
  const ratios: number[] = [];
  const abundances: number[] = [];
  const weights: number[] = [];
  counts.forEach((count, at) => {
    if (!(count > 0 && reference[at] > 0)) return;
    const [share, referenceShare] = [count / size, reference[at] / referenceSize];
    ratios.push(Math.log2(share / referenceShare));
    abundances.push((Math.log2(share) + Math.log2(referenceShare)) / 2);
    weights.push(1 / ((1 - share) / count + (1 - referenceShare) / reference[at]));
  });
  const [lowRatio, highRatio] = trimmedRange(ratios, TRIM.ratios);
  const [lowAbundance, highAbundance] = trimmedRange(abundances, TRIM.abundances);
  let total = 0;
  let weight = 0;
  ratios.forEach((ratio, at) => {
    if (ratio < lowRatio || ratio > highRatio) return;
    if (abundances[at] < lowAbundance || abundances[at] > highAbundance) return;
    total += ratio * weights[at];
    weight += weights[at];
  });
  return 2 ** (total / weight || 0);
}

/** The sample whose upper quartile is the most typical. */
function referenceSample(counts: Matrix, sizes: Float64Array): number {
  const seen = indices(counts.rows).map((row) => rowOf(counts, row).some((count) => count > 0));
  const samples = indices(counts.columns);
  const quartiles = samples.map(
    (sample) =>
      quantile(
        columnOf(counts, sample).filter((_, row) => seen[row]),
        0.75,
      ) / sizes[sample],
  );
  if (median(quartiles) === 0)
    return argMax(samples.map((sample) => sum(columnOf(counts, sample).map(Math.sqrt))));
  const typical = mean(quartiles);
  return argMin(quartiles.map((quartile) => Math.abs(quartile - typical)));
}

function takeLogCpm(
  { rows, columns, values }: Matrix,
  effectiveSizes: Float64Array,
  meanSize: number,
): void {
  const priors = effectiveSizes.map((size) => (PRIOR_COUNT * size) / meanSize);
  const perMillion = effectiveSizes.map((size, sample) => 1e6 / (size + 2 * priors[sample]));
  for (let row = 0; row < rows; row++) {
    for (let sample = 0; sample < columns; sample++) {
      const at = row * columns + sample;
      values[at] = Math.log2((values[at] + priors[sample]) * perMillion[sample]);
    }
  }
}

/** Turns the counts into log-CPM in place. */
export function fitLogCpm(matrix: FeatureMatrix): FittedCpm {
  const counts = matrix.values;
  const sizes = librarySizes(matrix);
  const reference = columnOf(counts, referenceSample(counts, sizes));
  const factors = sizes.map((size, sample) => tmmFactor(columnOf(counts, sample), size, reference));
  const meanFactor = Math.exp(mean(factors.map(Math.log)));
  const effective = sizes.map((size, sample) => (size * factors[sample]) / meanFactor);
  const meanLibrarySize = mean(effective);
  takeLogCpm(counts, effective, meanLibrarySize);
  return { reference, meanFactor, meanLibrarySize };
}

/** In place. Each sample is compared with the training reference, so it does not affect the others. */
export function applyLogCpm(counts: Matrix, sizes: Float64Array, fitted: FittedCpm): void {
  const effective = sizes.map(
    (size, sample) =>
      (size * tmmFactor(columnOf(counts, sample), size, fitted.reference)) / fitted.meanFactor,
  );
  takeLogCpm(counts, effective, fitted.meanLibrarySize);
}
