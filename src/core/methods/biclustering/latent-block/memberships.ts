import { zeros, type Matrix } from '@core/numeric/matrix';
import { extent, indices, softmaxInPlace } from '@core/numeric/vector';

/** Smaller fixed-point memberships become 0, so that sums can skip them. */
const NEGLIGIBLE = 1e-8;
/** The minorising step divides by the memberships. */
const FLOOR = 1e-10;
const SMALLEST_PROPORTION = 1e-300;

export function proportionsOf({ rows, columns, values }: Matrix): Float64Array {
  const proportions = new Float64Array(columns).fill(SMALLEST_PROPORTION);
  for (let from = 0; from < values.length; from += columns) {
    for (let group = 0; group < columns; group++) proportions[group] += values[from + group] / rows;
  }
  return proportions;
}

/** Σ z (ln α − ln z), at the best proportions α. */
export function membershipBound(memberships: Matrix): number {
  let total = 0;
  for (const share of proportionsOf(memberships))
    total += memberships.rows * share * Math.log(share);
  for (const share of memberships.values)
    if (share > 0 && share < 1) total -= share * Math.log(share);
  return total;
}

function normalise(values: Float64Array, from: number, end: number): void {
  let total = 0;
  for (let at = from; at < end; at++) total += values[at];
  for (let at = from; at < end; at++) values[at] /= total;
}

/** The memberships that maximise the bound, written over `scores`. */
export function fixedPoint(scores: Matrix, proportions: Float64Array): Matrix {
  const { columns, values } = scores;
  const logs = proportions.map(Math.log);
  for (let from = 0; from < values.length; from += columns) {
    for (let group = 0; group < columns; group++) values[from + group] += logs[group];
    softmaxInPlace(values, from, columns);
    for (let at = from; at < from + columns; at++) if (values[at] < NEGLIGIBLE) values[at] = 0;
    normalise(values, from, from + columns);
  }
  return scores;
}

/** Maximises Σ (linear · z − z² / (2 · reach)) on the simplex: z = reach · (linear − t), or 0. */
function bestOnSimplex(linear: number[], reaches: number[]): number[] {
  let open = indices(linear.length);
  for (;;) {
    let [weighted, total] = [0, 0];
    for (const at of open) {
      weighted += reaches[at] * linear[at];
      total += reaches[at];
    }
    const level = (weighted - 1) / total;
    const positive = open.filter((at) => linear[at] > level);
    if (positive.length === open.length)
      return linear.map((own, at) => reaches[at] * (own - level));
    open = positive;
  }
}

/** The memberships that maximise the paper's quadratic minoriser of the bound at `present`. */
export function minorised(scores: Matrix, present: Matrix): Matrix {
  const { rows, columns } = scores;
  const logs = proportionsOf(present).map(Math.log);
  const next = zeros(rows, columns);
  const groups = indices(columns);
  for (let from = 0; from < scores.values.length; from += columns) {
    // The minoriser needs scores of at most 0, and is tightest when the largest is exactly 0.
    const [, peak] = extent(scores.values.subarray(from, from + columns));
    const shares = groups.map((group) => Math.max(FLOOR, present.values[from + group]));
    const best = bestOnSimplex(
      shares.map((share, group) => logs[group] - Math.log(share)),
      shares.map((share, group) => share / (2 + peak - scores.values[from + group])),
    );
    best.forEach((share, group) => (next.values[from + group] = Math.max(FLOOR, share)));
    normalise(next.values, from, from + columns);
  }
  return next;
}
