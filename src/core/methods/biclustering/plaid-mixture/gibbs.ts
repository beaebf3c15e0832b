import type { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import { indices, softmaxInPlace } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { Conditionals } from './conditionals';
import {
  allowedMemberships,
  selectionPenalty,
  type Labels,
  type Observations,
  type Parameters,
} from './model';

export interface Draw extends Labels {
  /** The complete-data log-likelihood at the parameters that it was drawn under. */
  drawnAt: number;
}

function drawOverlapping(state: Conditionals, sample: number, k: number, random: Random): number {
  let membership = state.memberships[sample];
  let score = state.membershipScore(sample, membership);
  for (let cluster = 0; cluster < k; cluster++) {
    const flipped = membership ^ (1 << cluster);
    const flippedScore = state.membershipScore(sample, flipped);
    if (random.uniform() >= logistic(flippedScore - score)) continue;
    membership = flipped;
    score = flippedScore;
  }
  return membership;
}

function drawOneOf(state: Conditionals, sample: number, choices: number[], random: Random): number {
  const weights = Float64Array.from(choices, (choice) => state.membershipScore(sample, choice));
  softmaxInPlace(weights);
  return choices[random.categorical(weights)];
}

/** Continues the chain from `start`: each sweep draws the selection, then the memberships. */
export function drawLabels(
  data: Observations,
  parameters: Parameters,
  start: Labels,
  count: number,
  random: Random,
): Draw[] {
  const { structure } = parameters;
  const penalty = selectionPenalty(structure, data.points.rows);
  const choices = allowedMemberships(structure);
  return withWorkspace((space) => {
    const state = new Conditionals(space, data, parameters, start);
    return indices(count).map(() => {
      const odds = state.selectionLogOdds(penalty);
      for (let feature = 0; feature < odds.length; feature++) {
        state.selected[feature] = +(random.uniform() < logistic(odds[feature]));
      }
      for (let sample = 0; sample < data.points.rows; sample++) {
        const membership = structure.overlapping
          ? drawOverlapping(state, sample, structure.k, random)
          : drawOneOf(state, sample, choices, random);
        state.move(sample, membership);
      }
      return {
        memberships: state.memberships.slice(),
        selected: new Uint8Array(state.selected),
        drawnAt: state.completeLogLikelihood(),
      };
    });
  });
}

/** Measures the model at each of the draws in turn. */
export function atEachDraw<Result>(
  data: Observations,
  parameters: Parameters,
  draws: Labels[],
  measure: (state: Conditionals) => Result,
): Result[] {
  return withWorkspace((space) => {
    const state = new Conditionals(space, data, parameters, draws[0]);
    return draws.map((draw) => {
      state.moveTo(draw);
      return measure(state);
    });
  });
}

export function logLikelihoods(
  data: Observations,
  parameters: Parameters,
  draws: Labels[],
): number[] {
  return atEachDraw(data, parameters, draws, (state) => state.completeLogLikelihood());
}
