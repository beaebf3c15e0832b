import { flatSheet, gridPoints } from '@core/families/grouping/grid';
import { cholesky, choleskyInverse } from '@core/numeric/cholesky';
import { squaredDistances } from '@core/numeric/distances';
import {
  addToDiagonal,
  columnTotals,
  matrixOf,
  rowOf,
  scaleRows,
  softmaxRows,
  type Matrix,
} from '@core/numeric/matrix';
import { iterate, type Climb } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { crossProduct, multiply } from '@core/numeric/products';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, scaleInPlace, sumOfSquares } from '@core/numeric/vector';

/** A mixture of equal Gaussians whose centres lie on a smooth sheet. */
export interface Sheet {
  /** Cells × dimensions. */
  centres: Matrix;
  variance: number;
}

/** The precision of the weights' prior, as a share of the data's precision. */
export const SMOOTHING = 0.1;
const LEAST_VARIANCE_SHARE = 1e-4;

/** Samples × cells. */
export function responsibilities(
  points: Matrix,
  { centres, variance }: Sheet,
): { shares: Matrix; logLikelihood: number } {
  const shares = squaredDistances(points, centres);
  const constant =
    Math.log(centres.rows) + (points.columns / 2) * (LOG_TWO_PI + Math.log(variance));
  scaleInPlace(shares.values, -0.5 / variance);
  return { shares, logLikelihood: softmaxRows(shares) - points.rows * constant };
}

/** Cells × (bumps, then the two axes and a constant). */
function basisOf(grid: Matrix, bumps: number): Matrix {
  const squared = squaredDistances(grid, gridPoints(bumps));
  const spacing = 2 / (bumps - 1);
  return matrixOf(grid.rows, squared.columns + 3, (cell, at) =>
    at < squared.columns
      ? Math.exp(-rowOf(squared, cell)[at] / (2 * spacing ** 2))
      : (rowOf(grid, cell)[at - squared.columns] ?? 1),
  );
}

/** EM on centred points. The objective is the log-likelihood less the weights' penalty. */
export function fitSheet(
  points: Matrix,
  grid: Matrix,
  bumps: number,
  stopping: Stopping,
): Sheet & Climb {
  const basis = basisOf(grid, bumps);
  const spread = sumOfSquares(points.values) / points.values.length;
  const precision = SMOOTHING / spread;
  const sheet = { centres: flatSheet(points, grid), variance: spread / 4 };
  let { shares } = responsibilities(points, sheet);
  const climb = iterate(() => {
    const system = crossProduct(scaleRows(basis, columnTotals(shares)), basis);
    const factor = cholesky(addToDiagonal(system, precision * sheet.variance));
    if (!factor) return NaN;
    const weights = multiply(
      choleskyInverse(factor),
      crossProduct(basis, crossProduct(shares, points)),
    );
    sheet.centres = multiply(basis, weights);
    const residual =
      dot(shares.values, squaredDistances(points, sheet.centres).values) / points.values.length;
    sheet.variance = Math.max(residual, LEAST_VARIANCE_SHARE * spread);
    const posterior = responsibilities(points, sheet);
    shares = posterior.shares;
    return posterior.logLikelihood - (precision / 2) * sumOfSquares(weights.values);
  }, stopping);
  return { ...sheet, ...climb };
}
