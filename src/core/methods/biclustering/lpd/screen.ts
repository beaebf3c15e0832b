import { rowMoments, standardiseRows } from '@core/data/prepare/moments';
import { centreRows } from '@core/models/feature-rows';
import { benjaminiHochberg } from '@core/models/tests/adjust';
import { fisherTail } from '@core/numeric/distributions';
import { singularSystem } from '@core/numeric/eigen';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import { indices, median, sum } from '@core/numeric/vector';

const FEWEST_TO_SCREEN = 50;
const FEWEST_KEPT = 5;
export const FALSE_DISCOVERIES = 0.05;
/** The largest eigenvalue of finite noise strays a little past its limit. */
const EDGE_MARGIN = 1.1;

/** How many squared singular values pass the edge of Marchenko and Pastur's law for pure noise. */
function countAboveNoise(squares: Float64Array, { rows, columns }: Matrix): number {
  const aspect = Math.min(rows, columns) / Math.max(rows, columns);
  const noise = median(squares) / (1 - aspect / 3);
  const edge = EDGE_MARGIN * noise * (1 + Math.sqrt(aspect)) ** 2;
  return squares.filter((square) => square > edge).length;
}

/**
 * The rows that follow the principal components standing above noise; all when there are none.
 * Every other row costs 2K parameters and explains nothing, so that a few hundred of them make one
 * process predict better than the true number.
 */
export function coVaryingRows(data: Matrix): number[] {
  const all = indices(data.rows);
  if (data.rows < FEWEST_TO_SCREEN) return all;
  const filled = centreRows(data);
  const { means, spreads } = rowMoments(filled);
  standardiseRows(filled, means, spreads);
  const { left, values } = singularSystem(filled, data.columns - 1);
  const squares = values.map((value) => value ** 2);
  const count = countAboveNoise(squares, data);
  if (count === 0) return all;
  const loadings = indices(count).map((component) => rowOf(left, component));
  const residualDegrees = data.columns - 1 - count;
  const pValues = all.map((row) => {
    const explained = sum(loadings.map((own, at) => own[row] ** 2 * squares[at]));
    const rest = Math.max(data.columns - 1 - explained, Number.EPSILON);
    return fisherTail(explained / count / (rest / residualDegrees), count, residualDegrees);
  });
  const adjusted = benjaminiHochberg(pValues);
  const kept = all.filter((row) => adjusted[row] <= FALSE_DISCOVERIES);
  return kept.length < FEWEST_KEPT ? all : kept;
}
