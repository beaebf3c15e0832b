// The multivariate normal and t for cases with gaps, by EM, and Little's test of the gaps.
import { cholesky, choleskySolve, logDeterminant } from '@core/numeric/cholesky';
import { chiSquaredTail } from '@core/numeric/distributions';
import { matrixOf, zeros, type Matrix } from '@core/numeric/matrix';
import { iterate } from '@core/numeric/optimise/iterate';
import { minimiseScalar } from '@core/numeric/optimise/scalar';
import { logGamma } from '@core/numeric/special';
import { dot, indices, mean, present, sum, variance } from '@core/numeric/vector';
import { NORMAL_DEGREES } from './random-effects';
import { groupBy } from './input';

/** The cases that have values for the same variables. NaN marks a gap. */
export interface Pattern {
  seen: number[];
  unseen: number[];
  cases: number[][];
}

export interface Multivariate {
  means: number[];
  scatter: Matrix;
  degrees: number;
}

export interface Settings {
  /** Estimate the degrees of freedom, and do not keep the start's. */
  estimateDegrees: boolean;
  /** Uncorrelated cases added to the scatter, which keep it regular when few cases are complete. */
  priorCases: number;
  relativeTolerance: number;
}

export interface GapTest {
  statistic: number;
  degrees: number;
  p: number;
}

const DEGREES_RANGE = [Math.log(2), Math.log(200)] as const;

export function patternsOf(cases: number[][]): Pattern[] {
  const groups = groupBy(cases, (values) => values.map((value) => +Number.isNaN(value)).join(''));
  return [...groups.values()].map((own) => ({
    seen: indices(own[0].length).filter((at) => !Number.isNaN(own[0][at])),
    unseen: indices(own[0].length).filter((at) => Number.isNaN(own[0][at])),
    cases: own,
  }));
}

export function independentStart(cases: number[][]): Multivariate {
  const columns = cases[0].map((_, at) => present(cases.map((values) => values[at])));
  const { length } = columns;
  return {
    means: columns.map((column) => mean(column)),
    scatter: matrixOf(length, length, (row, column) =>
      row === column ? variance(columns[row]) : 0,
    ),
    degrees: NORMAL_DEGREES,
  };
}

function factorOf({ rows, values }: Matrix, seen: number[]): Matrix | null {
  return cholesky(
    matrixOf(seen.length, seen.length, (row, column) => values[seen[row] * rows + seen[column]]),
  );
}

/** The E-step: weighted sums of the completed deviations from the current means, and of their products. */
function expectedSums(patterns: Pattern[], { means, scatter, degrees }: Multivariate) {
  const size = means.length;
  const [totals, deviation, products] = [
    new Float64Array(size),
    new Float64Array(size),
    zeros(size, size),
  ];
  const distances: number[][] = [];
  let [weights, logDeterminants] = [0, 0];
  for (const { seen, unseen, cases } of patterns) {
    const factor = factorOf(scatter, seen);
    if (!factor) return null;
    logDeterminants += cases.length * logDeterminant(factor);
    const links = unseen.map((row) => seen.map((column) => scatter.values[row * size + column]));
    unseen.forEach((row, at) => {
      const slopes = choleskySolve(factor, links[at]);
      unseen.forEach((column, other) => {
        const residual = scatter.values[row * size + column] - dot(slopes, links[other]);
        products.values[row * size + column] += cases.length * residual;
      });
    });
    const own = cases.map((values) => {
      const observed = seen.map((at) => (deviation[at] = values[at] - means[at]));
      const solved = choleskySolve(factor, observed);
      unseen.forEach((row, at) => (deviation[row] = dot(links[at], solved)));
      const distance = dot(observed, solved);
      const weight = degrees < NORMAL_DEGREES ? (degrees + seen.length) / (degrees + distance) : 1;
      weights += weight;
      for (let row = 0; row < size; row++) {
        totals[row] += weight * deviation[row];
        for (let column = 0; column < size; column++) {
          products.values[row * size + column] += weight * deviation[row] * deviation[column];
        }
      }
      return distance;
    });
    distances.push(own);
  }
  return { weights, totals, products, distances, logDeterminants };
}

/** The observed log-likelihood without its determinants and constant. */
function kernelLogLikelihood(patterns: Pattern[], distances: number[][], degrees: number): number {
  const parts = patterns.map(({ seen, cases }, at) => {
    if (degrees >= NORMAL_DEGREES) return -sum(distances[at]) / 2;
    const power = (degrees + seen.length) / 2;
    const constant =
      logGamma(power) - logGamma(degrees / 2) - (seen.length / 2) * Math.log(degrees / 2);
    return (
      cases.length * constant - power * sum(distances[at].map((own) => Math.log1p(own / degrees)))
    );
  });
  return sum(parts);
}

/** Null when the scatter becomes singular or the climb does not settle. */
export function fitIncomplete(
  patterns: Pattern[],
  start: Multivariate,
  settings: Settings,
): Multivariate | null {
  const size = start.means.length;
  const count = sum(patterns.map(({ cases }) => cases.length));
  let model = start;
  const step = () => {
    const sums = expectedSums(patterns, model);
    if (!sums) return NaN;
    const { weights, totals, products, distances, logDeterminants } = sums;
    const loss = (logDegrees: number) =>
      -kernelLogLikelihood(patterns, distances, Math.exp(logDegrees));
    const degrees = settings.estimateDegrees
      ? Math.exp(minimiseScalar(loss, ...DEGREES_RANGE, 1e-3))
      : model.degrees;
    model = {
      means: model.means.map((value, at) => value + totals[at] / weights),
      scatter: matrixOf(size, size, (row, column) => {
        const centred =
          products.values[row * size + column] - (totals[row] * totals[column]) / weights;
        return centred / (row === column ? count : count + settings.priorCases);
      }),
      degrees,
    };
    return kernelLogLikelihood(patterns, distances, degrees) - logDeterminants / 2;
  };
  return iterate(step, { maxIterations: 1000, relativeTolerance: settings.relativeTolerance })
    .converged
    ? model
    : null;
}

/** Whether the means differ between patterns, given the normal fit. Null when there are no gaps. */
export function littleTest(patterns: Pattern[], { means, scatter }: Multivariate): GapTest | null {
  const degrees = sum(patterns.map(({ seen }) => seen.length)) - means.length;
  if (degrees === 0) return null;
  const count = sum(patterns.map(({ cases }) => cases.length));
  let statistic = 0;
  for (const { seen, cases } of patterns) {
    const factor = factorOf(scatter, seen);
    if (!factor) return null;
    const offsets = seen.map((at) => mean(cases.map((values) => values[at])) - means[at]);
    statistic +=
      (cases.length * dot(offsets, choleskySolve(factor, offsets)) * (count - 1)) / count;
  }
  return { statistic, degrees, p: chiSquaredTail(statistic, degrees) };
}
