import { rescaleRows } from '@core/models/feature-rows';
import { rowOf, rowsOf, type Matrix } from '@core/numeric/matrix';
import { iterate } from '@core/numeric/optimise/iterate';
import { mean, standardDeviation, sum } from '@core/numeric/vector';
import type { Options } from './options';
import { improveDegrees, sampleWeight, STARTING_DEGREES } from './student';

export interface Scaling {
  centres: Float64Array;
  deviations: Float64Array;
}

export interface Standardised {
  /** Genes × samples. */
  values: Matrix;
  scaling: Scaling;
  /** The degrees of freedom and sample weights when all samples are one group. */
  degrees: number;
  weights: Float64Array;
}

// A gene that is tied in most samples would otherwise shrink its own scale to nothing.
const SMALLEST_SHARE_OF_DEVIATION = 0.01;

export function applyScaling(values: Matrix, { centres, deviations }: Scaling): Matrix {
  return rescaleRows(values, centres, deviations);
}

function squaredDistances(values: Matrix, { centres, deviations }: Scaling): Float64Array {
  const distances = new Float64Array(values.columns);
  for (let gene = 0; gene < values.rows; gene++) {
    const cells = rowOf(values, gene);
    const precision = 1 / deviations[gene] ** 2;
    for (let at = 0; at < cells.length; at++) {
      distances[at] += (cells[at] - centres[gene]) ** 2 * precision;
    }
  }
  return distances;
}

/** Dividing by the total weight, not the count, has the same fixed point and reaches it sooner. */
function weightedScaling(values: Matrix, weights: Float64Array, plain: Scaling): Scaling {
  const mass = sum(weights);
  const centres = new Float64Array(values.rows);
  const deviations = plain.deviations.map((deviation, gene) => {
    const cells = rowOf(values, gene);
    for (let at = 0; at < cells.length; at++) centres[gene] += (weights[at] * cells[at]) / mass;
    let squares = 0;
    for (let at = 0; at < cells.length; at++) {
      squares += weights[at] * (cells[at] - centres[gene]) ** 2;
    }
    return Math.max(Math.sqrt(squares / mass), SMALLEST_SHARE_OF_DEVIATION * deviation);
  });
  return { centres, deviations };
}

/**
 * The penalties shrink towards location 0 and scale 1. Robust scaling makes that point the best
 * one-group fit, which under heavy tails mean and standard deviation do not.
 */
export function standardise(
  values: Matrix,
  options: Pick<Options, 'scaling' | 'distribution'>,
): Standardised {
  const perGene = (statistic: (cells: Float64Array) => number) =>
    Float64Array.from(rowsOf(values), statistic);
  const plain = { centres: perGene(mean), deviations: perGene(standardDeviation) };
  const everyone = new Float64Array(values.columns).fill(1);
  let scaling: Scaling = plain;
  let weights = everyone;
  let degrees = options.distribution === 't' ? STARTING_DEGREES : Infinity;
  iterate(
    () => {
      if (options.scaling === 'robust') scaling = weightedScaling(values, weights, plain);
      const distances = squaredDistances(values, scaling);
      if (degrees !== Infinity) degrees = improveDegrees(degrees, values.rows, distances, everyone);
      weights = distances.map((distance) => sampleWeight(distance, degrees, values.rows));
      return (
        mean(scaling.deviations.map((value, gene) => value / plain.deviations[gene])) + 1 / degrees
      );
    },
    { maxIterations: 100, relativeTolerance: 1e-6 },
  );
  return { values: applyScaling(values, scaling), scaling, degrees, weights };
}
