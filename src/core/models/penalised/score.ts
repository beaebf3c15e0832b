import type { Outcome } from '../../data/outcome';
import { labelCounts } from '../../numeric/labels';
import { rowOf, zeros, type Matrix } from '../../numeric/matrix';
import { logistic } from '../../numeric/special';
import { addScaled, indices, quantile } from '../../numeric/vector';
import { baselineOf, restrictedMean, type Baseline } from '../survival/baseline';
import { withRegressions, type Coefficients, type ScoreData } from './regression';

export const REGRESSION_NAMES: Record<Outcome['kind'], string> = {
  survival: 'Cox regression',
  binary: 'logistic regression',
  continuous: 'linear regression',
};

/** Turns a score so that larger is higher, likelier or longer, which is how groups are numbered. */
export const directionOf = (kind: Outcome['kind']): number => (kind === 'survival' ? -1 : 1);

/** The genes' part alone, which is 0 for an average sample. */
export function geneScores(
  { rows, weights }: Pick<Coefficients, 'rows' | 'weights'>,
  genes: Matrix,
): Float64Array {
  const scores = new Float64Array(genes.columns);
  rows.forEach((row, at) => addScaled(scores, rowOf(genes, row), weights[at]));
  return scores;
}

export function fullScores(
  coefficients: Coefficients,
  { genes, covariates }: Omit<ScoreData, 'outcome'>,
): Float64Array {
  const scores = geneScores(coefficients, genes).map((score) => score + coefficients.intercept);
  coefficients.effects.forEach((effect, at) => addScaled(scores, rowOf(covariates, at), effect));
  return scores;
}

/** Null unless the outcome is survival. `times` are kept exactly. */
export function baselineFor(
  coefficients: Coefficients,
  data: ScoreData,
  times: number[],
): Baseline | null {
  const { outcome } = data;
  if (outcome.kind !== 'survival') return null;
  const followUp = { times: outcome.values, events: outcome.events };
  return baselineOf(followUp, fullScores(coefficients, data), times);
}

/** The measurement, the chance, or the mean time without the event. */
export function expectedAt(
  kind: Outcome['kind'],
  baseline: Baseline | null,
  score: number,
): number {
  if (baseline) return restrictedMean(baseline, score);
  return kind === 'binary' ? logistic(score) : score;
}

/** The unpenalised regression on the covariates alone. */
export function fitCovariates(outcome: Outcome, covariates: Matrix): Coefficients {
  const genes = zeros(0, outcome.values.length);
  return withRegressions({ outcome, genes, covariates }, [], (whole) =>
    whole.coefficientsOf(whole.withoutGenes()),
  );
}

/** Thirds keep about 86% of a normal score's concordance above chance; halves 71%, quarters 92%. */
export const usualRanges = (samples: number): number => (samples >= 30 ? 3 : 2);

export const equalCuts = (scores: Float64Array, k: number): number[] =>
  indices(k - 1).map((at) => quantile(scores, (at + 1) / k));

/** From 0. */
export const rangesOf = (scores: Float64Array, cuts: number[]): Float64Array =>
  scores.map((score) => cuts.filter((cut) => score > cut).length);

const SMALLEST_RANGE = 3;

/**
 * Fitted scores spread more widely than new patients' will. Cuts halfway between the quantiles of
 * the two leave the middle neither thin in this cohort nor crowded in the next.
 */
export function placeCuts(
  fitted: Float64Array,
  heldOut: Float64Array,
  k: number,
): number[] | undefined {
  const [own, others] = [equalCuts(fitted, k), equalCuts(heldOut, k)];
  const fills = (scores: Float64Array, cuts: number[], fewest: number) =>
    Math.min(...labelCounts(rangesOf(scores, cuts), k)) >= fewest;
  return [own.map((cut, at) => (cut + others[at]) / 2), own].find(
    (cuts) => fills(fitted, cuts, SMALLEST_RANGE) && fills(heldOut, cuts, 1),
  );
}
