import { normalQuantile } from '../../numeric/distributions';
import { singularSystem } from '../../numeric/eigen';
import { copyMatrix, matrixOf, rowOf, type Matrix } from '../../numeric/matrix';
import { orthonormalRows } from '../../numeric/orthonormal';
import { multiply, multiplyByTransposed } from '../../numeric/products';
import type { Random } from '../../numeric/random';
import { indices, mean, order, present, ranks } from '../../numeric/vector';
import { balanceRows, centreRows } from '../features';

/** How the samples spread along each principal component: as a bell, or evenly. */
export type NullShape = 'gaussian' | 'even';

/** What data without groups are drawn from. */
export interface NullSource {
  /** Features × principal components, strongest first. */
  loadings: Matrix;
  /** Each feature keeps its own values, and only who has which is drawn (a Gaussian copula). */
  keepsValues: boolean;
}

function knownPositions(cells: Float64Array): number[] {
  return indices(cells.length).filter((at) => !Number.isNaN(cells[at]));
}

/** Each value replaced by the normal quantile of its rank within its row. */
function normalScores(values: Matrix): Matrix {
  const scores = copyMatrix(values);
  const quantiles = new Map<number, number>();
  for (const row of indices(values.rows)) {
    const cells = rowOf(scores, row);
    const known = knownPositions(cells);
    ranks(present(cells)).forEach((rank, at) => {
      const share = (rank - 0.5) / known.length;
      cells[known[at]] = quantiles.get(share) ?? normalQuantile(share);
      quantiles.set(share, cells[known[at]]);
    });
  }
  return scores;
}

export function nullSourceOf(values: Matrix, keepsValues: boolean): NullSource {
  const working = keepsValues ? normalScores(values) : values;
  const { right } = singularSystem(balanceRows(working), values.columns - 1);
  return { loadings: multiplyByTransposed(centreRows(working), right), keepsValues };
}

/** Orthonormal, centred rows: a new position for each sample along each component. */
function drawScores(count: number, samples: number, shape: NullShape, random: Random): Matrix {
  const draw = shape === 'gaussian' ? () => random.normal() : () => random.uniform();
  const scores = orthonormalRows(centreRows(matrixOf(count, samples, draw)));
  return scores.rows < count ? drawScores(count, samples, shape, random) : scores;
}

/**
 * Data without groups that have exactly the means, covariance and gaps of `values`. With the
 * Gaussian shape this is a random rotation of the samples, which is an exact test for any
 * covariance. Drawing afresh from the sample covariance would spread its eigenvalues a second time,
 * and so hide real groups when features outnumber samples.
 */
export function drawWithoutGroups(
  values: Matrix,
  { loadings, keepsValues }: NullSource,
  shape: NullShape,
  random: Random,
): Matrix {
  const rotated = multiply(loadings, drawScores(loadings.columns, values.columns, shape, random));
  const drawn = copyMatrix(values);
  for (const row of indices(values.rows)) {
    const [cells, offsets] = [rowOf(drawn, row), rowOf(rotated, row)];
    const known = knownPositions(cells);
    const own = Float64Array.from(known, (at) => cells[at]);
    if (keepsValues) {
      own.sort();
      order(known.map((at) => offsets[at])).forEach((at, rank) => (cells[known[at]] = own[rank]));
    } else {
      const centre = mean(own);
      for (const at of known) cells[at] = centre + offsets[at];
    }
  }
  return drawn;
}
