export interface Stopping {
  maxIterations: number;
  /** The relative change in the objective below which a run has converged. */
  tolerance: number;
  onProgress?: (fraction: number) => void;
}

export interface Climb {
  objective: number;
  iterations: number;
  converged: boolean;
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
    converged = Math.abs(objective - previous) <= stopping.tolerance * (1 + Math.abs(objective));
    stopping.onProgress?.(trace.length / stopping.maxIterations);
  }
  return { objective, iterations: trace.length, converged, trace };
}

export interface StartTally {
  tried: number;
  failed: number;
  /** How many came within the margin of the best. */
  atBest: number;
}

/** The start with the highest objective. A null or non-finite start is counted as failed. */
export function bestStart<Start extends { objective: number }>(
  starts: readonly (Start | null)[],
  margin: number,
): { best: Start | null; tally: StartTally } {
  const finished = starts.filter((start): start is Start => Number.isFinite(start?.objective));
  let best: Start | null = null;
  for (const start of finished) if (!best || start.objective > best.objective) best = start;
  const bar = (best?.objective ?? Infinity) - margin;
  const atBest = finished.filter((start) => start.objective >= bar).length;
  return { best, tally: { tried: starts.length, failed: starts.length - finished.length, atBest } };
}
