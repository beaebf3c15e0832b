import { matrixOf, zeros, type Matrix } from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import { indices } from '@core/numeric/vector';
import type { BlockDensity, Blocks, Kind, Terms } from './families';

/** The scaled data and the form of the model. */
export interface BlockData {
  kind: Kind;
  /** Features × samples. */
  values: Matrix;
  /** Samples × covariates, centred, uncorrelated and of unit variance. */
  covariates: Matrix;
  /** Fixed terms of a count's log rate. */
  baselines: { features: Float64Array; samples: Float64Array } | null;
  /** The features of a group have the same slopes. */
  sharedSlopes: boolean;
  /** A logit is the sum of one effect for each of its two groups. */
  additive: boolean;
}

export interface Parameters extends Blocks {
  /** Features (or feature groups, when shared) × covariates. */
  slopes: Matrix;
}

export interface BlockSums extends Terms {
  weight: number;
}

/**
 * Sums over the cells, at the present values of the parameters that it was made with. `z` is
 * samples × sample groups, and `w` is features × feature groups.
 */
export interface Cells {
  /** Each sample's expected log-likelihood in each group. */
  sampleScores(w: Matrix): Matrix;
  featureScores(z: Matrix): Matrix;
  blockSums(z: Matrix, w: Matrix): BlockSums[];
  /** Replaces the slopes with ones that fit no worse. */
  improveSlopes(z: Matrix, w: Matrix): void;
}

export function emptySums(count: number): BlockSums[] {
  return indices(count).map(() => ({ weight: 0, value: 0, score: 0, curvature: 0, shape: 0 }));
}

const cell: Terms = { value: 0, score: 0, curvature: 0, shape: 0 };

export function addCell(
  sums: BlockSums,
  density: BlockDensity,
  weight: number,
  y: number,
  offset = 0,
  scale = 1,
): void {
  density.derive(y, offset, scale, cell);
  sums.weight += weight;
  sums.value += weight * density.log(y, offset, scale);
  sums.score += weight * cell.score;
  sums.curvature += weight * cell.curvature;
  sums.shape += weight * cell.shape;
}

/** Rows of slopes × samples. */
export function covariateEffects({ covariates }: BlockData, slopes: Matrix): Matrix {
  if (covariates.columns === 0) return zeros(slopes.rows, covariates.rows);
  return multiplyByTransposed(slopes, covariates);
}

/** Samples × covariates²: each sample's covariates times each other. */
export function covariateProducts({ rows, columns, values }: Matrix): Matrix {
  return matrixOf(rows, columns ** 2, (row, at) => {
    return (
      values[row * columns + Math.floor(at / columns)] * values[row * columns + (at % columns)]
    );
  });
}
