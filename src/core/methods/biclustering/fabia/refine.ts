import { singularSystem } from '@core/numeric/eigen';
import { rowOf, rowsOf, type Matrix } from '@core/numeric/matrix';
import { iterate } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import { correlation, dot, mean } from '@core/numeric/vector';
import { stackRows, weighColumns, type Factorisation } from './factorisation';
import { findNoiseTerms } from './noisy-samples';
import { proposeTerm } from './propose';
import {
  guessOf,
  sweep,
  type Guess,
  type ModelGuess,
  type SparseModel,
  type Term,
  type TermGuess,
} from './spike-and-slab';

/** A weak term gets this many sweeps to find its members before it is judged. */
const GRACE_SWEEPS = 6;
const TRIAL_SWEEPS = 4;
const MERGE_LIKENESS = 0.6;
const MERGE_TRIALS = 3;
const MOMENTUM = 0.8;

interface Settled extends SparseModel {
  converged: boolean;
}

export interface Refinement extends Settled {
  /** For each term, whether it only takes up some samples' noise. */
  isNoise: boolean[];
}

function sweepRepeatedly(data: Matrix, from: ModelGuess, count: number) {
  let model = sweep(data, from);
  for (let done = 1; done < count; done++) model = sweep(data, model);
  return model;
}

/** Carries a belief on in the direction that it last moved, keeping its uncertainty. */
function carryOn(now: Guess, before: Guess): Guess {
  const means = now.means.slice();
  let squares = now.squares;
  for (let at = 0; at < means.length; at++) {
    const move = MOMENTUM * (means[at] - before.means[at]);
    squares += move * (2 * means[at] + move);
    means[at] += move;
  }
  return { means, squares, prior: now.prior };
}

/** Terms turn slowly towards their places, so a sweep starts ahead, unless that loses evidence. */
function sweepAhead(data: Matrix, model: SparseModel, previous: SparseModel): SparseModel {
  if (previous === model || previous.terms.length !== model.terms.length) return sweep(data, model);
  const terms = model.terms.map(({ loadings, factors }, at) => ({
    loadings: carryOn(loadings, previous.terms[at].loadings),
    factors: carryOn(factors, previous.terms[at].factors),
  }));
  const ahead = sweep(data, { ...model, terms });
  return ahead.evidence > model.evidence && ahead.terms.every(isWorthKeeping)
    ? ahead
    : sweep(data, model);
}

function isWorthKeeping(term: Term): boolean {
  return term.worth > 0;
}

function dropWorthless(data: Matrix, from: SparseModel): SparseModel {
  let model = from;
  while (!model.terms.every(isWorthKeeping)) {
    model = sweep(data, { ...model, terms: model.terms.filter(isWorthKeeping) });
  }
  return model;
}

/** Sweeps until the evidence settles, dropping terms that cost more than they explain. */
function settle(data: Matrix, from: SparseModel, stopping: Stopping): Settled {
  let model = dropWorthless(data, from);
  let previous = model;
  let highest = -Infinity;
  const { converged } = iterate(() => {
    [previous, model] = [model, dropWorthless(data, sweepAhead(data, model, previous))];
    // The priors' constraints can make the evidence waver at the top, so only a rise counts.
    const isSameSize = model.terms.length === previous.terms.length;
    highest = isSameSize ? Math.max(highest, model.evidence) : model.evidence;
    return highest / data.values.length;
  }, stopping);
  return { ...model, converged };
}

/** Near 1 when two terms have the same samples or the same features. */
function likeness(first: Term, second: Term): number {
  const [left, right] = [first.loadings.means, second.loadings.means];
  const features = dot(left, right) / Math.sqrt(dot(left, left) * dot(right, right));
  const samples = correlation(first.factors.means, second.factors.means);
  return Math.max(Math.abs(features), Math.abs(samples));
}

/** The one term closest to the sum of two. */
function combine(first: Term, second: Term): TermGuess {
  const both = (side: 'loadings' | 'factors') =>
    stackRows([first[side].means, second[side].means], first[side].means.length);
  const basis = singularSystem(both('factors')).right;
  const loadings = crossProduct(multiplyByTransposed(both('factors'), basis), both('loadings'));
  const leading = singularSystem(loadings, 1);
  return {
    loadings: guessOf(rowOf(leading.right, 0).map((value) => value * leading.values[0])),
    factors: guessOf(multiply(leading.left, basis).values),
  };
}

/** Sweeps a rival model until it passes `evidence`; null once its pace shows that it will not. */
function overtake(data: Matrix, rival: ModelGuess, evidence: number): SparseModel | null {
  let model = sweep(data, rival);
  for (let left = TRIAL_SWEEPS - 1; model.evidence <= evidence; left--) {
    const before = model.evidence;
    model = sweep(data, model);
    const pace = model.evidence - before;
    if (!(model.evidence + (left - 1) * pace > evidence)) return null;
  }
  return model;
}

/** The model with one pair of like terms made one, if any such merger raises the evidence. */
function mergeDuplicate(data: Matrix, model: SparseModel): SparseModel | null {
  const pairs = model.terms
    .flatMap((first, at) => model.terms.slice(0, at).map((second) => [first, second] as const))
    .map((pair) => ({ pair, likeness: likeness(...pair) }))
    .filter((candidate) => candidate.likeness > MERGE_LIKENESS)
    .sort((a, b) => b.likeness - a.likeness);
  for (const { pair } of pairs.slice(0, MERGE_TRIALS)) {
    const terms = [combine(...pair), ...model.terms.filter((term) => !pair.includes(term))];
    const merged = overtake(data, { ...model, terms }, model.evidence);
    if (merged) return merged;
  }
  return null;
}

/** The model with one more term, if the residuals suggest one and it raises the evidence. */
function addMissedTerm(data: Matrix, model: SparseModel): SparseModel | null {
  const proposal = proposeTerm(data, model);
  if (!proposal) return null;
  const larger = sweepRepeatedly(
    data,
    { ...model, terms: [...model.terms, proposal] },
    GRACE_SWEEPS,
  );
  const isGain = larger.evidence > model.evidence && larger.terms[model.terms.length].worth > 0;
  return isGain ? larger : null;
}

/** Refits a factorisation under spike-and-slab priors. Each feature has mean 0 and mean square 1. */
export function refine(data: Matrix, start: Factorisation, stopping: Stopping): Refinement {
  const sharpness = start.noise.map((variance) => 1 / Math.sqrt(variance));
  const factors = rowsOf(start.factors);
  const terms = rowsOf(weighColumns(start.loadings, sharpness))
    .map((loadings, term) => {
      const centre = mean(factors[term]);
      const centred = factors[term].map((value) => value - centre);
      return { loadings: guessOf(loadings), factors: guessOf(centred) };
    })
    .filter((term) => term.loadings.squares > 1e-6);
  let model = settle(data, sweepRepeatedly(data, { terms, sharpness }, GRACE_SWEEPS), stopping);
  const most = start.factors.rows;
  for (let move = 0; move < 2 * most; move++) {
    const changed =
      mergeDuplicate(data, model) ??
      (model.terms.length < most ? addMissedTerm(data, model) : null);
    if (!changed) break;
    model = settle(data, changed, stopping);
  }
  return { ...model, isNoise: findNoiseTerms(data, model) };
}
