import { strongestFirst, type Bicluster } from '@core/analysis/results';
import type { FeatureMatrix } from '@core/data/dataset';
import { rowOf, rowsOf } from '@core/numeric/matrix';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, indices, mean, sum, variance } from '@core/numeric/vector';
import type { Attempt } from './attempt';
import { scoreOnMarkers, splitByMarkers, type Markers } from './marker-split';
import { fitMixture, weigh } from './mixture';
import type { Posterior } from './posterior';

/** How one term of the model reads as a bicluster. */
export interface Reading {
  term: number;
  /** Multiplies the factor to give scores of unit second moment, with the members positive. */
  scale: number;
  /** Samples with at least this score are members. */
  cutoff: number;
  /** Where given, these score the samples in place of the factor. */
  markers?: Markers;
}

export interface Extracted {
  reading: Reading;
  bicluster: Bicluster;
  scores: Float64Array;
  factor: Float64Array;
  /** On the scale that matches `factor`. */
  loadings: Float64Array;
  /** Whether two groups describe the factor better than one normal distribution. */
  distinct: boolean;
  /** Whether it stands for one outlying sample, or a few noisy ones. */
  isNoise: boolean;
}

/** Keeps a mixture from collapsing on to tied scores. */
const SCORE_ERROR = 1e-3;
const EVEN_SHARE = 0.4;
/** In deviations of the other samples. A cut through one normal distribution gives about 3. */
export const CLEAR_STEP = 5;

/** The side with the larger total beyond the threshold. */
function dominantSign(scores: Float64Array, threshold: number): number {
  return sum(scores.filter((score) => Math.abs(score) > threshold)) < 0 ? -1 : 1;
}

/** The score that separates two groups of samples, or null where BIC prefers one group. */
function findGap(scores: Float64Array): number | null {
  const count = scores.length;
  const mixture = fitMixture(scores, SCORE_ERROR, 'factors');
  const { weights, logLikelihood } = weigh(scores, mixture, SCORE_ERROR);
  const asOne =
    (-count * (LOG_TWO_PI + Math.log((variance(scores) * (count - 1)) / count) + 1)) / 2;
  // When the samples split evenly, the higher group may as well be the spike.
  const isFlipped = mixture.slab.mean < mixture.spike.mean && mixture.share > EVEN_SHARE;
  const baseline = isFlipped ? mixture.slab.mean : mixture.spike.mean;
  const members = scores.filter((score, at) => weights[at] > 0.5 !== isFlipped && score > baseline);
  if (!(logLikelihood - asOne > 1.5 * Math.log(count)) || members.length === 0) return null;
  const lowest = members.reduce((least, score) => Math.min(least, score));
  const below = scores.filter((score) => score < lowest);
  return (lowest + below.reduce((most, score) => Math.max(most, score), baseline)) / 2;
}

function isClearStep(factor: Float64Array, gap: number): boolean {
  const others = factor.filter((value) => value < gap);
  const step = mean(factor.filter((value) => value >= gap)) - mean(others);
  return step > CLEAR_STEP * Math.sqrt(variance(others));
}

function membersAmong(ids: string[], scores: Float64Array, isMember: (at: number) => boolean) {
  const members = indices(ids.length).filter(isMember);
  return strongestFirst(members.map((at) => ({ id: ids[at], score: scores[at] })));
}

/** ½ Σ ln(1 + ξ λᵀΨ⁻¹λ) over the samples. */
export function informationOf(
  loadings: Float64Array,
  noise: Float64Array,
  variances: Float64Array,
): number {
  const signal = sum(loadings.map((loading, at) => loading ** 2 / noise[at]));
  return sum(variances.map((spread) => Math.log1p(spread * signal))) / 2;
}

/** Every term as a bicluster, most informative first. Some may be empty. */
export function extractBiclusters(
  matrix: FeatureMatrix,
  { model, judged }: Attempt,
  posterior: Posterior,
  threshold: number,
): Extracted[] {
  const scaled = rowsOf(posterior.means).map((factor, term) => {
    const size = Math.sqrt(dot(factor, factor) / factor.length) || 1;
    const scale = dominantSign(factor, threshold * size) / size;
    const loadings = rowOf(model.loadings, term).map((loading) => loading / scale);
    return { term, scale, loadings, factor: factor.map((value) => value * scale) };
  });
  const squares = sum(scaled.map(({ loadings }) => dot(loadings, loadings)));
  const smallestLoading = Math.sqrt(squares / model.loadings.values.length) / threshold;
  const extracted = scaled.map(({ term, scale, loadings, factor }) => {
    const isFeature = (at: number) =>
      judged ? judged.membership[term][at] : Math.abs(loadings[at]) > smallestLoading;
    const rows = indices(loadings.length).filter(isFeature);
    const gap = findGap(factor);
    const onFactor = judged ? Math.max(threshold, gap ?? 0) : threshold;
    const reached = factor.filter((value) => value >= onFactor).length;
    const isNoise = judged?.isNoise[term] || reached === 1;
    const isBlurred = judged && (gap === null || !isClearStep(factor, gap));
    const split =
      isBlurred && !isNoise && reached > 1 && rows.length > 1
        ? splitByMarkers(matrix.values, model, rows, factor)
        : null;
    const cutoff = split ? Math.max(threshold, split.cutoff) : onFactor;
    const scores = split ? scoreOnMarkers(matrix.values, model, split.markers) : factor;
    const reading = { term, scale, cutoff, ...(split && { markers: split.markers }) };
    const variances = rowOf(posterior.variances, term);
    const information = informationOf(rowOf(model.loadings, term), model.noise, variances);
    const bicluster = {
      features: membersAmong(matrix.featureIds, loadings, isFeature),
      samples: membersAmong(matrix.sampleIds, scores, (at) => scores[at] >= cutoff),
      strength: { label: 'Information per sample', value: information / scores.length },
    };
    return { reading, loadings, factor, scores, distinct: gap !== null, isNoise, bicluster };
  });
  return extracted.sort((a, b) => b.bicluster.strength.value - a.bicluster.strength.value);
}
