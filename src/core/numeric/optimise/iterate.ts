import { isNegligible, type Stopping, type Summit } from './stopping';

export interface Climb extends Omit<Summit, 'point'> {
  /** The objective after each step. */
  trace: number[];
}

/** Repeats `step`, which returns the objective, until that settles or stops being finite. */
export function iterate(step: (iteration: number) => number, stopping: Stopping): Climb {
  const trace: number[] = [];
  let objective = NaN;
  let converged = false;
  while (!converged && trace.length < stopping.maxIterations) {
    const previous = objective;
    objective = step(trace.length);
    trace.push(objective);
    if (!Number.isFinite(objective)) break;
    converged = isNegligible(objective - previous, objective, stopping);
    stopping.onProgress?.(trace.length / stopping.maxIterations);
  }
  return { objective, iterations: trace.length, converged, trace };
}
