import { strongestFirst, type Bicluster } from '@core/analysis/results';
import type { FeatureMatrix } from '@core/data/dataset';
import { rowOf, rowsOf } from '@core/numeric/matrix';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, indices, sum, variance } from '@core/numeric/vector';
import type { Attempt } from './attempt';
import { fitMixture, weigh } from './mixture';
import type { Posterior } from './posterior';

/** How one term of the model reads as a bicluster. */
export interface Reading {
  term: number;
  /** Multiplies the factor to give scores of unit second moment, with the members positive. */
  scale: number;
  /** Samples with at least this score are members. */
  cutoff: number;
}

export interface Extracted extends Reading {
  bicluster: Bicluster;
  scores: Float64Array;
  /** On the scale that matches `scores`. */
  loadings: Float64Array;
  /** Whether two groups describe the scores better than one normal distribution. */
  distinct: boolean;
  /** Whether it stands for one outlying sample, or a few noisy ones. */
  isNoise: boolean;
}

/** Keeps a mixture from collapsing on to tied scores. */
const SCORE_ERROR = 1e-3;
const EVEN_SHARE = 0.4;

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
    return { term, scale, loadings, scores: factor.map((value) => value * scale) };
  });
  const squares = sum(scaled.map(({ loadings }) => dot(loadings, loadings)));
  const smallestLoading = Math.sqrt(squares / model.loadings.values.length) / threshold;
  const extracted = scaled.map(({ term, scale, loadings, scores }) => {
    const gap = findGap(scores);
    const cutoff = judged ? Math.max(threshold, gap ?? 0) : threshold;
    const variances = rowOf(posterior.variances, term);
    const information = informationOf(rowOf(model.loadings, term), model.noise, variances);
    const bicluster = {
      features: membersAmong(matrix.featureIds, loadings, (at) =>
        judged ? judged.membership[term][at] : Math.abs(loadings[at]) > smallestLoading,
      ),
      samples: membersAmong(matrix.sampleIds, scores, (at) => scores[at] >= cutoff),
      strength: { label: 'Information per sample', value: information / scores.length },
    };
    const isNoise = judged?.isNoise[term] || bicluster.samples.length === 1;
    return { term, scale, cutoff, loadings, scores, distinct: gap !== null, isNoise, bicluster };
  });
  return extracted.sort((a, b) => b.bicluster.strength.value - a.bicluster.strength.value);
}
