// Variational Bayes for X/√ψ ≈ Σ β zᵀ, where each term's β and z have their own spike-and-slab
// prior, learnt from the data. Features are centred on their means; a factor's spike is its baseline.
import type { Matrix } from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, sum } from '@core/numeric/vector';
import {
  rowsOf,
  scaleInPlace,
  SMALLEST_NOISE,
  stackRows,
  unexplainedCross,
  weighColumns,
} from './factorisation';
import { fitMixture, shrink, type Belief, type Mixture, type Side } from './mixture';

/** A first guess has no prior yet. */
type Guess = Pick<Belief, 'means' | 'squares'> & { prior?: Mixture };

export interface TermGuess {
  loadings: Guess;
  factors: Guess;
}

export interface Term {
  /** In units of each feature's noise. */
  loadings: Belief;
  factors: Belief;
  /** How much evidence would be lost without it. */
  worth: number;
}

export interface SparseModel {
  terms: Term[];
  /** 1/√ψ for each feature. */
  sharpness: Float64Array;
  /** A lower bound on the log evidence, less the cost of the priors' parameters. */
  evidence: number;
}

const PRIOR_STEPS = 6;
/** Per sample. Below it, the noise would absorb under a twentieth of a feature's gain. */
const NEGLIGIBLE_GAIN = 0.05;

export function guessOf(means: Float64Array): Guess {
  return { means, squares: dot(means, means) };
}

const meansOf = (beliefs: readonly Guess[], length: number): Matrix =>
  stackRows(
    beliefs.map((belief) => belief.means),
    length,
  );

/** Updates one side of every term in turn, given the other side and its products with the data. */
function updateSide(side: Side, own: Guess[], other: Guess[], cross: Matrix, gram: Matrix) {
  const rows = own.map((guess) => guess.means);
  return own.map((guess, term) => {
    const error = 1 / other[term].squares;
    const estimates = scaleInPlace(unexplainedCross(cross, gram, rows, term), error);
    const prior = guess.prior ?? fitMixture(estimates, error, side, PRIOR_STEPS);
    const belief = shrink(estimates, error, prior, side);
    rows[term] = belief.means;
    return belief;
  });
}

/** Each feature's best 1/√ψ: the positive root of a quadratic. */
function updateSharpness(loadings: Matrix, cross: Matrix, samples: number): Float64Array {
  const explained = new Float64Array(cross.columns);
  for (let start = 0; start < cross.values.length; start += cross.columns) {
    for (let at = 0; at < cross.columns; at++) {
      explained[at] += loadings.values[start + at] * cross.values[start + at];
    }
  }
  return explained.map((part) => {
    const root = (part + Math.sqrt(part * part + 4 * (samples - 1) * samples)) / (2 * samples);
    return Math.min(root, 1 / Math.sqrt(SMALLEST_NOISE));
  });
}

/** Centring has used one of each feature's degrees of freedom. */
function noiseEvidence(sharpness: Float64Array, samples: number): number {
  let total = 0;
  for (const value of sharpness) {
    total += (samples - 1) * (Math.log(value) - LOG_TWO_PI / 2) - (samples * value * value) / 2;
  }
  return total;
}

/**
 * Were a term removed, its features' noise would grow to absorb part of the loss. Without this
 * allowance, a term that merely copies one feature would look indispensable.
 */
function absorbedByNoise({ means, estimates, error }: Belief, samples: number): number {
  let gains = 0;
  let logGrowth = 0;
  for (let at = 0; at < means.length; at++) {
    const gain = (means[at] * (estimates[at] - means[at] / 2)) / error;
    if (gain < NEGLIGIBLE_GAIN * samples) continue;
    gains += gain;
    logGrowth += Math.log1p((2 * gain) / samples);
  }
  return gains - (samples * logGrowth) / 2;
}

const gramOf = (rows: Matrix): Matrix => multiplyByTransposed(rows, rows);

/** Updates the factors, the loadings and the noise once. Each feature has mean 0 and mean square 1. */
export function sweep(
  data: Matrix,
  from: { terms: readonly TermGuess[]; sharpness: Float64Array },
): SparseModel {
  const { rows: features, columns: samples } = data;
  const oldLoadings = from.terms.map((term) => term.loadings);
  const oldFactors = from.terms.map((term) => term.factors);
  const oldRows = meansOf(oldLoadings, features);
  const projected = multiply(weighColumns(oldRows, from.sharpness), data);
  const factors = updateSide('factors', oldFactors, oldLoadings, projected, gramOf(oldRows));

  const factorRows = meansOf(factors, samples);
  const factorGram = gramOf(factorRows);
  const cross = multiplyByTransposed(factorRows, data);
  const weighted = weighColumns(cross, from.sharpness);
  const loadings = updateSide('loadings', oldLoadings, factors, weighted, factorGram);
  const loadingRows = meansOf(loadings, features);
  const sharpness = updateSharpness(loadingRows, cross, samples);

  // As in BIC: a loading prior has three parameters and a factor prior five.
  const priorCost = (3 * Math.log(features) + 5 * Math.log(samples)) / 2;
  const loadingGram = rowsOf(gramOf(loadingRows));
  const overlaps = rowsOf(factorGram).map(
    (row, term) => dot(row, loadingGram[term]) - row[term] * loadingGram[term][term],
  );
  const gains = rowsOf(weighColumns(cross, sharpness)).map((products, term) => {
    const [left, right] = [loadings[term], factors[term]];
    const fit = dot(left.means, products) - (left.squares * right.squares) / 2 - overlaps[term];
    return fit - left.divergence - right.divergence - priorCost;
  });
  const terms = gains.map((gain, term) => {
    const worth = gain - absorbedByNoise(loadings[term], samples);
    return { loadings: loadings[term], factors: factors[term], worth };
  });
  // Every overlap was charged in full to both of its terms.
  const evidence = noiseEvidence(sharpness, samples) + sum(gains) + sum(overlaps) / 2;
  return { terms, sharpness, evidence };
}
