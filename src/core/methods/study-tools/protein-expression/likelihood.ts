import { bestStart } from '@core/analysis/search/starts';
import { quasiNewton, type Objective } from '@core/numeric/optimise/quasi-newton';
import { logistic } from '@core/numeric/special';
import { dot } from '@core/numeric/vector';
import type { LogDensity } from './densities';

export interface Bounds {
  low: number;
  high: number;
  /** Searched on a log scale. */
  log?: boolean;
}

/** Distinct values, each standing for a number of observations. */
export interface Sample {
  values: number[];
  counts: number[];
}

export interface Maximum {
  parameters: number[];
  logLikelihood: number;
  converged: boolean;
}

const STEP = 1e-6;
/** Keeps steps short where the likelihood is flat, as it is beside a bound. */
const RIDGE = 0.05;
const SETTINGS = { maxIterations: 300, tolerance: 1e-4 };
/** The climb sees the log-likelihood in these units, as gains under 0.002 change no rate. */
const UNIT = 20;

function bounded(free: number, { low, high, log }: Bounds): number {
  return log ? low * (high / low) ** logistic(free) : low + (high - low) * logistic(free);
}

function freed(value: number, { low, high, log }: Bounds): number {
  return log
    ? Math.log(Math.log(value / low) / Math.log(high / value))
    : Math.log((value - low) / (high - value));
}

/** The best of several climbs, with numerical scores whose outer products serve as the curvature. */
export function maximiseLikelihood(
  densityOf: (parameters: number[]) => LogDensity,
  bounds: Bounds[],
  starts: number[][],
  { values, counts }: Sample,
): Maximum {
  const parametersAt = (point: Float64Array) => bounds.map((own, at) => bounded(point[at], own));
  const logsAt = (point: Float64Array) => values.map(densityOf(parametersAt(point)));
  const objective: Objective = (point, gradient, curvature) => {
    const logs = logsAt(point);
    const scores = bounds.map((_, moved) =>
      logsAt(point.map((value, at) => (at === moved ? value + STEP : value))).map(
        (log, at) => (log - logs[at]) / STEP,
      ),
    );
    scores.forEach((score, row) => {
      gradient[row] = dot(score, counts) / UNIT;
      if (!curvature) return;
      const weighted = score.map((value, at) => value * counts[at]);
      for (let column = 0; column <= row; column++) {
        curvature.values[row * bounds.length + column] =
          (dot(weighted, scores[column]) + (row === column ? RIDGE : 0)) / UNIT;
      }
    });
    return dot(logs, counts) / UNIT;
  };
  const climbs = starts.map((start) => {
    const point = Float64Array.from(start, (value, at) => freed(value, bounds[at]));
    return quasiNewton(objective, point, SETTINGS);
  });
  const { best } = bestStart(climbs);
  if (!best) throw new Error('No start has a finite likelihood.');
  return {
    parameters: parametersAt(best.point),
    logLikelihood: best.objective * UNIT,
    converged: best.converged,
  };
}
