// Compresses and whitens the samples, so that the noise is a unit normal.
import { valuesOfK } from '@core/analysis/common-options';
import { compactSpace } from '@core/families/grouping/compact-space';
import { sampleSpace, type Overview, type Projection } from '@core/families/matrices/space';
import type { Context } from '@core/analysis/tasks';
import type { FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { whitenerOf } from '@core/models/weighted-mixture';
import { factorOf } from '@core/numeric/cholesky';
import { divideColumns, matrixOf, type Matrix } from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import type { Input, Noise } from './input';
import { estimateNoise } from './noise';
import type { Options } from './options';

export interface NoiseSpace {
  /** Samples × dimensions, whitened. */
  points: Matrix;
  projection: Projection;
  /** What each projected dimension is then divided by. */
  deviations: Float64Array;
  overview: Overview;
  reduction: string;
  /** The number of components that the noise was estimated with; null when it was known. */
  pilotGroups: number | null;
}

const MOST_PILOT_GROUPS = 10;

/** Dimensions × features; null without compression. */
function sensingMatrix(features: number, { compression, dimensions }: Options, random: Random) {
  if (compression === 'none' || dimensions >= features) return null;
  if (compression === 'projection') return matrixOf(dimensions, features, () => random.normal());
  const chosen = random.subset(features, dimensions);
  return matrixOf(dimensions, features, (row, column) => +(chosen[row] === column));
}

/** AΣAᵀ. */
function compressedNoise(noise: Noise, sensing: Matrix): Matrix {
  if ('covariance' in noise)
    return multiplyByTransposed(multiply(sensing, noise.covariance), sensing);
  const scaled = divideColumns(
    sensing,
    noise.deviations.map((deviation) => 1 / deviation),
  );
  return multiplyByTransposed(scaled, scaled);
}

/** `points` are the samples on `axes`, and `covariance` is their noise there. */
function whitened(points: Matrix, projection: Projection, covariance: Matrix) {
  const whitener = whitenerOf(factorOf(covariance));
  const axes = projection.axes ? multiply(whitener, projection.axes) : whitener;
  return {
    points: multiplyByTransposed(points, whitener),
    projection: { ...projection, axes },
    deviations: new Float64Array(points.columns).fill(1),
  };
}

function withKnownNoise(matrix: FeatureMatrix, noise: Noise, options: Options, random: Random) {
  const space = sampleSpace(matrix, 0, { keepUpTo: Infinity, fewest: 1, most: Infinity });
  const { points, projection } = space;
  const axes = sensingMatrix(points.columns, options, random);
  if (!axes) {
    if ('covariance' in noise)
      return { ...space, ...whitened(points, projection, noise.covariance) };
    return { ...space, ...noise, points: divideColumns(points, noise.deviations) };
  }
  const compressed = multiplyByTransposed(points, axes);
  return {
    ...space,
    ...whitened(compressed, { ...projection, axes }, compressedNoise(noise, axes)),
    reduction: `The ${counted(points.columns, 'feature')} were compressed to ${counted(axes.rows, 'dimension')} by random ${options.compression}.`,
  };
}

export async function noiseSpace(
  { matrix, noise }: Input,
  options: Options,
  context: Context,
): Promise<NoiseSpace> {
  if (noise)
    return { ...withKnownNoise(matrix, noise, options, context.random), pilotGroups: null };
  const space = compactSpace(matrix, options);
  const counts = valuesOfK(options.k, [1, MOST_PILOT_GROUPS]);
  const estimate = await estimateNoise(space.points, counts, context);
  if (!estimate) {
    const message = `${matrix.name} has too few distinct samples to estimate the noise within ${counted(counts[0], 'group')}. Ask for fewer.`;
    throw new InputError('too-few-samples', message, { option: 'k' });
  }
  const { covariance, pilotGroups } = estimate;
  return { ...space, ...whitened(space.points, space.projection, covariance), pilotGroups };
}
