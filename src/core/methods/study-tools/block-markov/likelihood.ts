// The block model's likelihood. Labels count from 0.
import { matrixOf, rowOf, transpose, zeros, type Matrix } from '@core/numeric/matrix';
import { argMax, dot, indices, sum } from '@core/numeric/vector';
import { blockCounts, mapEntries, type Counts, type Sparse } from './counts';

/** Within a kind, the next code is drawn evenly (as in the paper) or by its own frequency. */
export type Frequencies = 'equal' | 'own';

export interface BlockModel {
  /** Kinds × kinds. */
  transitions: Matrix;
  /** Each code's weight within its kind, and each kind's total weight. */
  weights: Float64Array;
  totals: Float64Array;
}

const PSEUDOCOUNT = 0.5;
const MOST_SWEEPS = 30;

export function blockModel(
  counts: Counts,
  labels: ArrayLike<number>,
  k: number,
  frequencies: Frequencies,
): BlockModel {
  const blocks = blockCounts(counts, labels, k);
  const leaving = indices(k).map((kind) => sum(rowOf(blocks, kind)) + k * PSEUDOCOUNT);
  const transitions = matrixOf(
    k,
    k,
    (from, to) => (blocks.values[from * k + to] + PSEUDOCOUNT) / leaving[from],
  );
  const weights = counts.arriving.map((count) => (frequencies === 'own' ? count + PSEUDOCOUNT : 1));
  const totals = new Float64Array(k);
  weights.forEach((weight, code) => {
    if (labels[code] >= 0) totals[labels[code]] += weight;
  });
  return { transitions, weights, totals };
}

/** The log-probability of each kind of transition that `counts` holds, in storage order. */
export function logProbabilities(
  { transitions, weights, totals }: BlockModel,
  labels: ArrayLike<number>,
  counts: Counts,
): Float64Array {
  return mapEntries(counts.outgoing, (_, from, to) => {
    const between = transitions.values[labels[from] * transitions.columns + labels[to]];
    return Math.log((between * weights[to]) / totals[labels[to]]);
  });
}

export function logLikelihoodOf(
  counts: Counts,
  labels: ArrayLike<number>,
  k: number,
  frequencies: Frequencies,
): number {
  const model = blockModel(counts, labels, k, frequencies);
  return dot(counts.outgoing.values, logProbabilities(model, labels, counts));
}

function countsByKind(
  sparse: Sparse,
  code: number,
  labels: Int32Array,
  result: Float64Array,
): void {
  result.fill(0);
  for (let at = sparse.starts[code]; at < sparse.starts[code + 1]; at++) {
    result[labels[sparse.columns[at]]] += sparse.values[at];
  }
}

/** One pass in which each code moves to the kind that best explains its transitions. */
function sweep(counts: Counts, labels: Int32Array, k: number, frequencies: Frequencies): number {
  const { transitions, weights, totals } = blockModel(counts, labels, k, frequencies);
  const logOut = zeros(k, k);
  logOut.values.set(transitions.values.map(Math.log));
  const logIn = transpose(logOut);
  const [sizes, arrivals, outgoing, incoming, scores] = indices(5).map(() => new Float64Array(k));
  labels.forEach((label, code) => {
    sizes[label]++;
    arrivals[label] += counts.arriving[code];
  });
  let moved = 0;
  for (let code = 0; code < counts.size; code++) {
    const own = labels[code];
    if (sizes[own] === 1) continue;
    const [weight, arriving] = [weights[code], counts.arriving[code]];
    sizes[own]--;
    totals[own] -= weight;
    arrivals[own] -= arriving;
    countsByKind(counts.outgoing, code, labels, outgoing);
    countsByKind(counts.incoming, code, labels, incoming);
    for (let kind = 0; kind < k; kind++) {
      // Joining a kind also thins the chances of the codes already in it.
      let score =
        -arriving * Math.log(totals[kind] + weight) -
        arrivals[kind] * Math.log1p(weight / totals[kind]);
      for (let other = 0, at = kind * k; other < k; other++, at++) {
        score += outgoing[other] * logOut.values[at] + incoming[other] * logIn.values[at];
      }
      scores[kind] = sizes[kind] > 0 ? score : -Infinity;
    }
    const best = argMax(scores);
    if (best !== own) moved++;
    labels[code] = best;
    sizes[best]++;
    totals[best] += weight;
    arrivals[best] += arriving;
  }
  return moved;
}

export function reassign(
  counts: Counts,
  start: Int32Array,
  k: number,
  frequencies: Frequencies,
): { labels: Int32Array; converged: boolean } {
  const labels = start.slice();
  let converged = false;
  for (let pass = 0; pass < MOST_SWEEPS && !converged; pass++)
    converged = sweep(counts, labels, k, frequencies) === 0;
  return { labels, converged };
}

/** I(α, p): how fast the two most similar kinds can be told apart. Null for a single kind. */
export function separability(counts: Counts, labels: ArrayLike<number>, k: number): number | null {
  if (k < 2) return null;
  const { transitions, totals } = blockModel(counts, labels, k, 'equal');
  const blocks = blockCounts(counts, labels, k);
  const kinds = indices(k).filter((kind) => totals[kind] > 0);
  const visited = indices(k).map(
    (kind) => sum(rowOf(blocks, kind)) / Math.max(1, sum(blocks.values)),
  );
  const shares = totals.map((size) => size / sum(totals));
  const chance = (from: number, to: number) => transitions.values[from * k + to];
  const between = (i: number, j: number) => {
    const terms = kinds.map(
      (other) =>
        visited[i] * chance(i, other) * Math.log(chance(i, other) / chance(j, other)) +
        visited[other] *
          chance(other, i) *
          Math.log((chance(other, i) * shares[j]) / (chance(other, j) * shares[i])),
    );
    return sum(terms) / shares[i] + visited[j] / shares[j] - visited[i] / shares[i];
  };
  const pairs = kinds.flatMap((i) => kinds.filter((j) => j !== i).map((j) => between(i, j)));
  return pairs.length === 0 ? null : pairs.reduce((least, value) => Math.min(least, value));
}
