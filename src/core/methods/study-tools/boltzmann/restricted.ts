// The restricted machine: P(v, h) ∝ exp(Σ aᵢvᵢ + Σ bⱼhⱼ + Σ wⱼᵢhⱼvᵢ). Its few hidden units can be
// enumerated, so its likelihood is exact for any number of items.
import {
  columnOf,
  copyMatrix,
  mapMatrix,
  matrixOf,
  rowOf,
  scaleRows,
  selectRows,
  type Matrix,
} from '@core/numeric/matrix';
import { quasiNewton, type Objective } from '@core/numeric/optimise/quasi-newton';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { logistic, softplus } from '@core/numeric/special';
import { dot, indices, mean, softmaxInPlace, sum } from '@core/numeric/vector';
import { WEIGHT_PRECISION } from './mode';

/**
 * (1 + hidden units) × (1 + items). Unit 0 of each layer is always on, so row 0 holds the items'
 * biases and column 0 the hidden units'. Patients and hidden states carry that leading 1 too.
 */
export type Restricted = Matrix;

const UPDATES = 400;
const BATCH = 32;
const LEARNING_RATE = 0.3;
const MOMENTUM = 0.7;
const EXACT_LIMITS = { maxIterations: 500, tolerance: 1e-5 };

function activated(fields: Matrix): Matrix {
  const { columns, values } = fields;
  for (let at = 0; at < values.length; at++)
    values[at] = at % columns === 0 ? 1 : logistic(values[at]);
  return fields;
}

export const hiddenChances = (machine: Restricted, visible: Matrix): Matrix =>
  activated(multiplyByTransposed(visible, machine));
export const visibleChances = (machine: Restricted, hidden: Matrix): Matrix =>
  activated(multiply(hidden, machine));

/** The log of each row's weight, summed over the other layer, from the fields on that layer. */
function logWeights({ rows, columns, values }: Matrix): Float64Array {
  const totals = new Float64Array(rows);
  for (let row = 0, at = 0; row < rows; row++) {
    totals[row] = values[at++];
    for (let column = 1; column < columns; column++) totals[row] += softplus(values[at++]);
  }
  return totals;
}

export function hiddenStates(machine: Restricted): {
  states: Matrix;
  chances: Float64Array;
  logNormaliser: number;
} {
  const states = matrixOf(2 ** (machine.rows - 1), machine.rows, (state, unit) =>
    unit === 0 ? 1 : (state >> (unit - 1)) & 1,
  );
  const chances = logWeights(multiply(states, machine));
  return { states, chances, logNormaliser: softmaxInPlace(chances) };
}

/** Each patient's log-probability. */
export function logProbabilities(machine: Restricted, visible: Matrix): Float64Array {
  const { logNormaliser } = hiddenStates(machine);
  return logWeights(multiplyByTransposed(visible, machine)).map((weight) => weight - logNormaliser);
}

/** Items as common as in the data, and small random weights. */
export function startingMachine(visible: Matrix, hidden: number, random: Random): Restricted {
  return matrixOf(hidden + 1, visible.columns, (unit, item) => {
    if (item === 0) return unit === 0 ? 0 : -1;
    if (unit > 0) return random.normal(0, 0.3);
    const carriers = sum(columnOf(visible, item));
    return Math.log((carriers + 0.5) / (visible.rows - carriers + 0.5));
  });
}

/** One-step contrastive divergence on random batches, in place. */
export function trainContrastively(machine: Restricted, visible: Matrix, random: Random): void {
  const drawn = (chances: Matrix) => mapMatrix(chances, (chance) => +(random.uniform() < chance));
  const velocity = new Float64Array(machine.values.length);
  for (let update = 0; update < UPDATES; update++) {
    const batch = selectRows(visible, random.resample(visible.rows, BATCH));
    const hidden = hiddenChances(machine, batch);
    const rebuilt = drawn(visibleChances(machine, drawn(hidden)));
    const seen = crossProduct(hidden, batch).values;
    const expected = crossProduct(hiddenChances(machine, rebuilt), rebuilt).values;
    const rate = LEARNING_RATE * (1 - update / UPDATES);
    for (let at = 0; at < velocity.length; at++) {
      velocity[at] = MOMENTUM * velocity[at] + (rate * (seen[at] - expected[at])) / BATCH;
      machine.values[at] += velocity[at];
    }
  }
}

/** The log-likelihood under the weak prior on the weights. */
export function exactObjective(visible: Matrix, hidden: number): Objective {
  const { rows: patients, columns } = visible;
  const shares = indices(columns).map((item) => mean(columnOf(visible, item)));
  const precisions = matrixOf(hidden + 1, columns, (unit, item) =>
    unit > 0 && item > 0 ? WEIGHT_PRECISION : 0,
  ).values;
  return (point, gradient, curvature) => {
    const machine = { rows: hidden + 1, columns, values: point };
    const { states, chances, logNormaliser } = hiddenStates(machine);
    const fields = multiplyByTransposed(visible, machine);
    const logLikelihood = sum(logWeights(fields)) - patients * logNormaliser;
    const seen = crossProduct(activated(fields), visible).values;
    const weighted = scaleRows(states, chances);
    const expected = crossProduct(weighted, visibleChances(machine, states)).values;
    const pull = point.map((entry, at) => entry * precisions[at]);
    curvature?.values.fill(0);
    for (let at = 0; at < point.length; at++) {
      gradient[at] = seen[at] - patients * expected[at] - pull[at];
      if (curvature)
        curvature.values[at * (point.length + 1)] = 1 + (patients * shares[at % columns]) / 4;
    }
    return logLikelihood - dot(point, pull) / 2;
  };
}

export function trainExactly(machine: Restricted, visible: Matrix): { converged: boolean } {
  const { point, converged } = quasiNewton(
    exactObjective(visible, machine.rows - 1),
    machine.values,
    EXACT_LIMITS,
  );
  machine.values.set(point);
  return { converged };
}

/** Turns each unit so that "on" is its rarer state, and puts the commonest first. The model is unchanged. */
export function inFixedOrder(machine: Restricted, visible: Matrix): Restricted {
  const chances = hiddenChances(machine, visible);
  const shares = indices(machine.rows).map((unit) => mean(columnOf(chances, unit)));
  const turned = copyMatrix(machine);
  const units = indices(machine.rows).slice(1);
  for (const unit of units.filter((one) => shares[one] > 0.5)) {
    const [biases, weights] = [rowOf(turned, 0), rowOf(turned, unit)];
    biases.set(biases.map((bias, item) => (item === 0 ? 0 : bias + weights[item])));
    weights.set(weights.map((weight) => -weight));
    shares[unit] = 1 - shares[unit];
  }
  return selectRows(turned, [0, ...units.sort((a, b) => shares[b] - shares[a])]);
}
