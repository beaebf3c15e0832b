// The model describes "items" (samples, or genes in gene mode) by "variables" (the other side).
import { mapMatrix, matrixOf, zeros, type Matrix } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { clamp, indices } from '@core/numeric/vector';

/** Each is variables × processes. */
export interface Processes {
  means: Matrix;
  variances: Matrix;
}

/** Maximum likelihood has an infinite `meanVariance` and a `varianceScale` of 0. */
export interface Prior {
  /** σ²_μ in μ ~ N(0, σ²_μ). */
  meanVariance: number;
  /** s in p(σ²) ∝ exp(−s/σ²). */
  varianceScale: number;
}

/** Per variable and process, side by side: the total weight, and the weighted sums of x and x². */
export type Moments = Float64Array;

export const NO_PRIOR: Prior = { meanVariance: Infinity, varianceScale: 0 };

// The data are scaled to an average variance of 1, so these limits hold in any units.
const SMALLEST_VARIANCE = 1e-5;
const LARGEST_VARIANCE = 1e4;
const SMALLEST_WEIGHT = 1e-12;

/** 1, x and x² for each cell, and 0 for a gap. */
export function powersOf(data: Matrix): Matrix[] {
  const power = (of: (value: number) => number) =>
    mapMatrix(data, (value) => (Number.isNaN(value) ? 0 : of(value)));
  return [power(() => 1), power((value) => value), power((value) => value * value)];
}

/** The moments when all of an item's cells share its weights (items × processes). */
export function momentsUnder(powers: Matrix[], weights: Matrix): Moments {
  const sums = powers.map((power) => multiply(power, weights).values);
  const moments = new Float64Array(3 * sums[0].length);
  for (let at = 0; at < moments.length; at++) moments[at] = sums[at % 3][Math.floor(at / 3)];
  return moments;
}

/** The means given the variances, then the variances given the means, in place. */
export function updateProcesses(
  { means, variances }: Processes,
  moments: Moments,
  prior: Prior,
): void {
  for (let at = 0; at < means.values.length; at++) {
    const weight = Math.max(moments[3 * at], SMALLEST_WEIGHT);
    const total = moments[3 * at + 1];
    const mean = total / (weight + variances.values[at] / prior.meanVariance);
    const squares = moments[3 * at + 2] - mean * (2 * total - mean * weight);
    const variance = (squares + 2 * prior.varianceScale) / weight;
    means.values[at] = mean;
    variances.values[at] = clamp(variance, SMALLEST_VARIANCE, LARGEST_VARIANCE);
  }
}

export function processesUnder(powers: Matrix[], weights: Matrix, prior: Prior): Processes {
  const size = [powers[0].rows, weights.columns] as const;
  const processes = { means: zeros(...size), variances: matrixOf(...size, () => 1) };
  updateProcesses(processes, momentsUnder(powers, weights), prior);
  return processes;
}

/** Up to a constant. */
export function logPrior({ means, variances }: Processes, prior: Prior): number {
  let total = 0;
  for (let at = 0; at < means.values.length; at++) {
    total -= means.values[at] ** 2 / (2 * prior.meanVariance);
    total -= prior.varianceScale / variances.values[at];
  }
  return total;
}

/** The paper's Z: how far a variable sets two processes apart. */
export function separation(
  processes: Processes,
  variable: number,
  one: number,
  other: number,
): number {
  const { means, variances } = processes;
  const [first, second] = [one, other].map((process) => variable * means.columns + process);
  const spread = Math.sqrt(variances.values[first] + variances.values[second]);
  return Math.abs(means.values[first] - means.values[second]) / spread;
}

export function pairsOf(k: number): [number, number][] {
  return indices(k)
    .flatMap((one) => indices(k).map((other): [number, number] => [one, other]))
    .filter(([one, other]) => one < other);
}
