// Variational Bayes for X/√ψ ≈ Σ β zᵀ, where each term's β and z have their own spike-and-slab
// prior, learnt from the data. Features are centred on their means; a factor's spike is its baseline.
import { rowsOf, type Matrix } from '@core/numeric/matrix';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, scaleInPlace, sum } from '@core/numeric/vector';
import { withWorkspace, type Workspace } from '@core/numeric/workspace';
import { SMALLEST_NOISE, stackRows, updateInTurn, weighColumns } from './factorisation';
import { fitMixture, shrink, type Belief, type Mixture, type Side } from './mixture';

/** A first guess has no prior yet. */
export type Guess = Pick<Belief, 'means' | 'squares'> & { prior?: Mixture };

export interface TermGuess {
  loadings: Guess;
  factors: Guess;
}

export interface Term {
  /** In units of each feature's noise. */
  loadings: Belief;
  factors: Belief;
  /** How much evidence would be lost without it: as the noise stands, and once that has adapted. */
  gain: number;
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

export function guessOf(means: Float64Array): Guess {
  return { means, squares: dot(means, means) };
}

function meansOf(guesses: readonly Guess[], length: number, space: Workspace): Matrix {
  const rows = guesses.map((guess) => guess.means);
  return stackRows(rows, length, space.matrix(rows.length, length));
}

/** What the terms leave unexplained, in units of each feature's noise. */
export function residualsOf(data: Matrix, model: ModelGuess, space: Workspace): Matrix {
  const { rows: features, columns: samples } = data;
  const loadings = meansOf(
    model.terms.map((term) => term.loadings),
    features,
    space,
  );
  const factors = meansOf(
    model.terms.map((term) => term.factors),
    samples,
    space,
  );
  const result = crossProduct(loadings, factors, space.matrix(features, samples));
  model.sharpness.forEach((sharpness, feature) => {
    for (let at = feature * samples, end = at + samples; at < end; at++) {
      result.values[at] = sharpness * data.values[at] - result.values[at];
    }
  });
  return result;
}

const gramOf = (rows: Matrix): Matrix => multiplyByTransposed(rows, rows);

/** One side of every term, with its means stacked. */
interface Stacked {
  guesses: readonly Guess[];
  rows: Matrix;
}

/** Updates `own.rows`, given the other side and that side's products with the data. */
function updateSide(side: Side, own: Stacked, other: Stacked, cross: Matrix): Belief[] {
  const beliefs: Belief[] = [];
  updateInTurn(own.rows, cross, gramOf(other.rows), (row, rest, term) => {
    const error = 1 / other.guesses[term].squares;
    const estimates = scaleInPlace(rest.slice(), error);
    const prior = own.guesses[term].prior ?? fitMixture(estimates, error, side, PRIOR_STEPS);
    beliefs.push(shrink(estimates, error, prior, side));
    row.set(beliefs[term].means);
  });
  return beliefs;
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
export function absorbedByNoise({ means, estimates, error }: Belief, samples: number): number {
  const rate = 1 / (error * samples);
  // Σ g − ln(1 + g), in which one logarithm serves hundreds of small factors.
  let total = 0;
  let product = 1;
  for (let at = 0; at < means.length; at++) {
    const growth = rate * means[at] * (2 * estimates[at] - means[at]);
    total += growth;
    product *= 1 + growth;
    if (product < 1e200) continue;
    total -= Math.log(product);
    product = 1;
  }
  return (samples * (total - Math.log(product))) / 2;
}

export interface ModelGuess {
  terms: readonly TermGuess[];
  sharpness: Float64Array;
}

function sweepIn(space: Workspace, data: Matrix, from: ModelGuess): SparseModel {
  const { rows: features, columns: samples } = data;
  const stacked = (side: Side, length: number): Stacked => {
    const guesses = from.terms.map((term) => term[side]);
    return { guesses, rows: meansOf(guesses, length, space) };
  };
  const [left, right] = [stacked('loadings', features), stacked('factors', samples)];
  const [cross, weighted] = [0, 1].map(() => space.matrix(from.terms.length, features));

  const projected = multiply(weighColumns(left.rows, from.sharpness, weighted), data);
  const factors = updateSide('factors', right, left, projected);
  weighColumns(multiplyByTransposed(right.rows, data, cross), from.sharpness, weighted);
  const loadings = updateSide('loadings', left, { ...right, guesses: factors }, weighted);
  const sharpness = updateSharpness(left.rows, cross, samples);

  // As in BIC: a loading prior has three parameters and a factor prior five.
  const priorCost = (3 * Math.log(features) + 5 * Math.log(samples)) / 2;
  const loadingGram = rowsOf(gramOf(left.rows));
  const overlaps = rowsOf(gramOf(right.rows)).map(
    (row, term) => dot(row, loadingGram[term]) - row[term] * loadingGram[term][term],
  );
  const gains = rowsOf(weighColumns(cross, sharpness, weighted)).map((products, term) => {
    const [loading, factor] = [loadings[term], factors[term]];
    const fit = dot(loading.means, products) - (loading.squares * factor.squares) / 2;
    return fit - overlaps[term] - loading.divergence - factor.divergence - priorCost;
  });
  const terms = gains.map((gain, term) => {
    const worth = gain - absorbedByNoise(loadings[term], samples);
    return { loadings: loadings[term], factors: factors[term], gain, worth };
  });
  // Every overlap was charged in full to both of its terms.
  const evidence = noiseEvidence(sharpness, samples) + sum(gains) + sum(overlaps) / 2;
  return { terms, sharpness, evidence };
}

/** Updates the factors, the loadings and the noise once. Each feature has mean 0 and mean square 1. */
export function sweep(data: Matrix, from: ModelGuess): SparseModel {
  return withWorkspace((space) => sweepIn(space, data, from));
}
