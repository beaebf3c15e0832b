// Small weighted regressions: the smoothers and the robust fit.
import { solvePositive } from '@core/numeric/cholesky';
import { zeros } from '@core/numeric/matrix';
import { dot, mean, median } from '@core/numeric/vector';

export const SMOOTHING_WIDTH = 9;
const CUBIC = 3;
const LOESS_SPAN = 0.75;
const BISQUARE_LIMIT = 4.685;
const NORMAL_MAD = 0.6745;
const MAX_REWEIGHTINGS = 200;

/** Null when the columns are collinear. */
export function leastSquares(
  rows: number[][],
  response: number[],
  weights?: number[],
): Float64Array | null {
  const size = rows[0].length;
  const gram = zeros(size, size);
  const products = new Float64Array(size);
  rows.forEach((row, at) => {
    const weight = weights?.[at] ?? 1;
    for (let first = 0; first < size; first++) {
      products[first] += weight * row[first] * response[at];
      for (let second = 0; second <= first; second++) {
        gram.values[first * size + second] += weight * row[first] * row[second];
      }
    }
  });
  return solvePositive(gram, products);
}

/** Savitzky–Golay smoothing: each value from the cubic through the nine scans nearest in order. */
export function savitzkyGolay(times: number[], values: number[]): number[] {
  const width = Math.min(SMOOTHING_WIDTH, values.length);
  if (width <= CUBIC + 1) return values;
  const fits: number[][] = [];
  for (let from = 0; from + width <= values.length; from++) {
    const window = values.slice(from, from + width);
    const rows = times.slice(from, from + width).map((time) => {
      const x = (time - times[from]) / (times[from + width - 1] - times[from]) - 0.5;
      return [1, x, x * x, x * x * x];
    });
    const cubic = leastSquares(rows, window);
    fits.push(cubic ? rows.map((row) => dot(row, cubic)) : window);
  }
  return values.map((_, at) => {
    const from = Math.min(Math.max(0, at - (width >> 1)), fits.length - 1);
    return fits[from][at - from];
  });
}

/** The local quadratic fit at one point, with tricube weights. */
export function loessAt(x: number[], y: number[], point: number): number {
  const distances = Float64Array.from(x, (value) => Math.abs(value - point)).sort();
  const reach = distances[Math.floor(LOESS_SPAN * x.length) - 1];
  if (reach === 0) return mean(y.filter((_, at) => x[at] === point));
  const offsets = x.map((value) => (value - point) / reach);
  const weights = offsets.map((offset) => Math.max(0, 1 - Math.abs(offset) ** 3) ** 3);
  const rows = offsets.map((offset) => [1, offset, offset * offset]);
  // Resamples of very few ratios take too few values for a quadratic.
  return (
    leastSquares(rows, y, weights)?.[0] ?? mean(y.filter((_, at) => Math.abs(offsets[at]) <= 1))
  );
}

export interface RobustFit {
  coefficients: number[];
  residuals: number[];
}

/** Tukey's bisquare regression from a least-squares start, rescaled by the median residual. */
export function bisquareRegression(rows: number[][], response: number[]): RobustFit | null {
  const residualsOf = (fit: Float64Array) => rows.map((row, at) => response[at] - dot(row, fit));
  let fit = leastSquares(rows, response);
  if (!fit) return null;
  let residuals = residualsOf(fit);
  for (let step = 0; step < MAX_REWEIGHTINGS; step++) {
    const limit = (BISQUARE_LIMIT * median(residuals.map(Math.abs))) / NORMAL_MAD;
    const weights = residuals.map((residual) => Math.max(0, 1 - (residual / limit) ** 2) ** 2);
    const next = leastSquares(rows, response, weights);
    if (!next) break;
    const before = residuals;
    fit = next;
    residuals = residualsOf(fit);
    if (residuals.every((residual, at) => Math.abs(residual - before[at]) < 1e-9 * limit)) break;
  }
  return { coefficients: Array.from(fit), residuals };
}
