import { rowOf, type Matrix } from '@core/numeric/matrix';
import { accelerate } from '@core/numeric/optimise/accelerate';
import { indices, sum } from '@core/numeric/vector';

export type Stress = 'kruskal' | 'relative' | 'sammon';

const TOLERANCE = 1e-9;
const POWERS = { kruskal: 0, sammon: 1, relative: 2 };
/** Samples closer than this share of the mean distance count as copies of each other. */
const IDENTICAL = 1e-7;

/** Each stress is Σ w (d − δ)² / Σ w δ² over the pairs, with w a power of 1/δ. */
export function stressWeights(distances: Matrix, stress: Stress): Matrix {
  const least = (IDENTICAL * sum(distances.values)) / distances.values.length;
  const weights = distances.values.map((distance) =>
    distance > least ? distance ** -POWERS[stress] : +(stress === 'kruskal'),
  );
  const total = sum(weights.map((weight, at) => weight * distances.values[at] ** 2)) / 2;
  return { ...distances, values: weights.map((weight) => weight / total) };
}

/** Also fills in the gradient. Positions are samples × axes. */
export function stressAt(
  positions: Float64Array,
  distances: Matrix,
  weights: Matrix,
  gradient: Float64Array,
): number {
  const { rows } = distances;
  const axes = positions.length / rows;
  let stress = 0;
  gradient.fill(0);
  for (let first = 0; first < rows; first++) {
    for (let second = 0; second < first; second++) {
      let squared = 0;
      for (let axis = 0; axis < axes; axis++)
        squared += (positions[first * axes + axis] - positions[second * axes + axis]) ** 2;
      const length = Math.sqrt(squared);
      const excess = length - distances.values[first * rows + second];
      const weighted = weights.values[first * rows + second] * excess;
      stress += weighted * excess;
      for (let axis = 0; axis < axes && length > 0; axis++) {
        const pull =
          ((2 * weighted) / length) *
          (positions[first * axes + axis] - positions[second * axes + axis]);
        gradient[first * axes + axis] += pull;
        gradient[second * axes + axis] -= pull;
      }
    }
  }
  return stress;
}

/** Majorisation with a diagonal bound on the curvature, so that the stress never rises. */
export function lowerStress(
  distances: Matrix,
  start: Matrix,
  stress: Stress,
  maxIterations: number,
): { coordinates: Matrix; stress: number; converged: boolean } {
  const weights = stressWeights(distances, stress);
  const bounds = indices(distances.rows).map((row) => 4 * sum(rowOf(weights, row)));
  const gradient = new Float64Array(start.values.length);
  const { point, objective, converged } = accelerate(
    {
      evaluate: (positions) => -stressAt(positions, distances, weights, gradient),
      step: (positions) =>
        gradient.forEach(
          (slope, at) => (positions[at] -= slope / bounds[Math.floor(at / start.columns)]),
        ),
      monotone: true,
    },
    start.values,
    { maxIterations, tolerance: TOLERANCE },
  );
  return { coordinates: { ...start, values: point }, stress: -objective, converged };
}
