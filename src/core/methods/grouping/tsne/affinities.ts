import { fromRows, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { indices, mean, softmaxInPlace } from '@core/numeric/vector';

const HALVINGS = 40;
const LOG_RANGE = 40;

/** One point's chances of picking each other as its neighbour, at the given perplexity. */
export function neighbourChances(
  squared: Float64Array,
  point: number,
  perplexity: number,
): Float64Array {
  const chances = new Float64Array(squared.length);
  const typical = mean(squared) || 1;
  let logPrecision = 0;
  for (let halving = 1; halving <= HALVINGS; halving++) {
    const precision = Math.exp(logPrecision) / typical;
    for (let at = 0; at < chances.length; at++)
      chances[at] = at === point ? -Infinity : -precision * squared[at];
    let entropy = softmaxInPlace(chances);
    for (let at = 0; at < chances.length; at++) entropy += precision * squared[at] * chances[at];
    logPrecision += ((entropy > Math.log(perplexity) ? 1 : -1) * LOG_RANGE) / 2 ** halving;
  }
  return chances;
}

/** Symmetric, and summing to one over all ordered pairs. */
export function jointAffinities(squared: Matrix, perplexity: number): Matrix {
  const { rows } = squared;
  const { values } = fromRows(
    indices(rows).map((point) => neighbourChances(rowOf(squared, point), point, perplexity)),
  );
  return matrixOf(
    rows,
    rows,
    (row, column) => (values[row * rows + column] + values[column * rows + row]) / (2 * rows),
  );
}
