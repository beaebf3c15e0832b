import { rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { clustersOf, type Labels, type Membership } from './model';

/** A sample with a membership that it had in some draw. */
export interface Placement {
  sample: number;
  membership: Membership;
  /** Per feature, its probability given that the feature is selected. */
  weights: Float64Array;
}

export interface Expectations {
  placements: Placement[];
  /** Each feature's probability of selection. */
  selection: Float64Array;
  /** Samples × K. */
  membership: Matrix;
}

/** Averages over draws whose `weights` sum to one. */
export function expectations(draws: Labels[], weights: ArrayLike<number>, k: number): Expectations {
  const samples = draws[0].memberships.length;
  const features = draws[0].selected.length;
  const selection = new Float64Array(features);
  draws.forEach(({ selected }, draw) => {
    for (let at = 0; at < features; at++) selection[at] += weights[draw] * selected[at];
  });

  // A feature that was never selected is fitted to every draw, so that it can enter later.
  const givenSelected = zeros(draws.length, features);
  draws.forEach(({ selected }, draw) => {
    const cells = rowOf(givenSelected, draw);
    for (let at = 0; at < features; at++) {
      cells[at] =
        selection[at] > 0 ? (weights[draw] * selected[at]) / selection[at] : weights[draw];
    }
  });

  const seen: Omit<Placement, 'weights'>[] = [];
  for (let sample = 0; sample < samples; sample++) {
    const own = new Set(draws.map(({ memberships }) => memberships[sample]));
    for (const membership of own) seen.push({ sample, membership });
  }
  const occurs = zeros(seen.length, draws.length);
  const membership = zeros(samples, k);
  seen.forEach((placement, row) => {
    let probability = 0;
    draws.forEach(({ memberships }, draw) => {
      if (memberships[placement.sample] !== placement.membership) return;
      occurs.values[row * draws.length + draw] = 1;
      probability += weights[draw];
    });
    for (const cluster of clustersOf(placement.membership, k)) {
      membership.values[placement.sample * k + cluster] += probability;
    }
  });
  const joint = multiply(occurs, givenSelected);
  const placements = seen.map((placement, row) => ({ ...placement, weights: rowOf(joint, row) }));
  return { placements, selection, membership };
}
