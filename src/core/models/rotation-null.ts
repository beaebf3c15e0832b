import { normalQuantile } from '../numeric/distributions';
import { singularSystem } from '../numeric/eigen';
import { copyMatrix, matrixOf, rowOf, rowsOf, type Matrix } from '../numeric/matrix';
import { bisect } from '../numeric/optimise/scalar';
import { orthonormalRows } from '../numeric/orthonormal';
import { multiply, multiplyByTransposed } from '../numeric/products';
import type { Random } from '../numeric/random';
import { indices, mean, order, sum, variance } from '../numeric/vector';
import { balanceRows, centreRows, standardiseRows } from './feature-rows';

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

/** Each value replaced by the normal quantile of its rank in its row; ties share their mean. */
function normalScores(values: Matrix): Matrix {
  const scores = copyMatrix(values);
  const tables = new Map<number, number[]>();
  for (const row of indices(values.rows)) {
    const cells = rowOf(scores, row);
    const rising = knownPositions(cells).sort((a, b) => cells[a] - cells[b]);
    const count = rising.length;
    const quantiles =
      tables.get(count) ?? indices(count).map((rank) => normalQuantile((rank + 0.5) / count));
    tables.set(count, quantiles);
    for (let first = 0, end = 1; first < count; end++) {
      if (end < count && cells[rising[end]] === cells[rising[first]]) continue;
      const shared = mean(quantiles.slice(first, end));
      while (first < end) cells[rising[first++]] = shared;
    }
  }
  return scores;
}

/**
 * Ties are rounding noise, and giving the values back adds that noise a second time. Left in, it
 * would weaken the correlations, and a gradient in yes/no data would pass for groups. So one equal
 * amount is taken from every component's variance, until the share lost to ties is gone.
 */
function copulaLoadings(values: Matrix): Matrix {
  const scores = centreRows(normalScores(values));
  const spreads = rowsOf(scores).map(variance);
  const keptShare = Math.min(1, mean(spreads.filter((spread) => spread > 0)));
  const { left, values: sizes } = singularSystem(standardiseRows(scores), values.columns - 1);
  const variances = sizes.map((size) => size ** 2);
  const less = (amount: number) => variances.map((own) => Math.max(0, own - amount));
  const target = keptShare * sum(variances);
  const kept = less(bisect((amount) => target - sum(less(amount)), 0, variances[0]));
  const count = kept.filter((own) => own > 0).length;
  return matrixOf(values.rows, count, (row, at) => rowOf(left, at)[row] * Math.sqrt(kept[at]));
}

export function nullSourceOf(values: Matrix, keepsValues: boolean): NullSource {
  if (keepsValues) return { loadings: copulaLoadings(values), keepsValues };
  const { right } = singularSystem(balanceRows(values), values.columns - 1);
  return { loadings: multiplyByTransposed(centreRows(values), right), keepsValues };
}

/** Orthonormal, centred rows: a new position for each sample along each component. */
export function drawScores(
  count: number,
  samples: number,
  shape: NullShape,
  random: Random,
): Matrix {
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
