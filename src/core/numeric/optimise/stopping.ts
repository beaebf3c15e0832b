/**
 * Every optimiser maximises, and has converged when a step's gain in the objective is negligible.
 * The gain is the one just made or, where there is a gradient, the one that the next step promises.
 */
export type Stopping = { maxIterations: number; onProgress?: (fraction: number) => void } & (
  | {
      /** The negligible gain, in the objective's own units. */
      tolerance: number;
    }
  | {
      /** The negligible gain, as a share of 1 + |objective|. */
      relativeTolerance: number;
    }
);

export function isNegligible(gain: number, objective: number, stopping: Stopping): boolean {
  const limit =
    'tolerance' in stopping
      ? stopping.tolerance
      : stopping.relativeTolerance * (1 + Math.abs(objective));
  return Math.abs(gain) <= limit;
}

/** Where an optimiser stopped. */
export interface Summit {
  point: Float64Array;
  objective: number;
  iterations: number;
  converged: boolean;
}
