import { leadingColumns, softClusters } from '@core/families/matrices/gappy';
import { centreRows } from '@core/models/feature-rows';
import { centredSamples, principalComponents } from '@core/models/principal-components';
import { filledMatrix, mapMatrix, matrixOf, zeros, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import type { Decomposition } from './em';
import { powersOf, processesUnder, type Prior } from './processes';

/** Variables × items, with what every start on them needs. */
export interface Training {
  data: Matrix;
  powers: Matrix[];
  /** Items × leading principal components. */
  scores: Matrix;
}

const MOST_COMPONENTS = 20;
const DOUBT = 0.1;
const KMEANS_STARTS = 5;

export function trainingOf(data: Matrix): Training {
  const { scores } = principalComponents(centredSamples(centreRows(data)), MOST_COMPONENTS);
  const flat = zeros(data.columns, 1);
  return { data, powers: powersOf(data), scores: scores.columns > 0 ? scores : flat };
}

/** Items × processes. Later starts see more components, so that they differ. */
export function startingWeights(
  { scores }: Training,
  k: number,
  start: number,
  random: Random,
): Matrix {
  const tries = start === 0 ? KMEANS_STARTS : 1;
  return softClusters(leadingColumns(scores, k + start), k, DOUBT, random, tries);
}

export function startFrom(
  { data, powers }: Training,
  weights: Matrix,
  prior: Prior,
): Decomposition {
  return {
    ...processesUnder(powers, weights, prior),
    alpha: new Float64Array(weights.columns).fill(1),
    gamma: mapMatrix(weights, (weight) => 1 + weight * data.rows),
  };
}

/** The paper's start: every process alike, and told apart only by a random γ. */
export function randomStart(
  training: Training,
  k: number,
  prior: Prior,
  random: Random,
): Decomposition {
  const items = training.data.columns;
  const even = filledMatrix(items, k, 1);
  const gamma = matrixOf(items, k, () => 1 + random.gamma(1));
  return { ...startFrom(training, even, prior), gamma };
}
