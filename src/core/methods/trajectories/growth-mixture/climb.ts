import { Likelihood, type LikelihoodSettings } from '@core/models/latent-class/likelihood';
import type { Problem } from '@core/models/latent-class/problem';
import { residualVariance, type Classes } from '@core/models/latent-class/structure';
import { hasSummaries } from '@core/models/latent-class/summary-pass';
import { quasiNewton } from '@core/numeric/optimise/quasi-newton';

export interface Solution {
  classes: Classes;
  objective: number;
  converged: boolean;
}

/** A class with its own residual SD below this share of the largest has collapsed onto a few visits. */
const COLLAPSED = 0.02;

/** Enough to compare slow models by BIC, in half the iterations. */
export const ROUGH_TOLERANCE = 0.01;

/** From a start to its maximum; null when it fails. By default the quadrature is coarse. */
export function climb(
  problem: Problem,
  start: Classes,
  maxIterations: number,
  settings: LikelihoodSettings & { tolerance?: number } = {},
): Solution | null {
  const { structure } = problem;
  const isFast = hasSummaries(structure);
  const { tolerance = isFast ? 1e-6 : 1e-4 } = settings;
  const likelihood = new Likelihood(problem, start.length, { accuracy: 'coarse', ...settings });
  const { layout } = likelihood;
  const { point, objective, converged } = likelihood.withObjective((evaluate) =>
    quasiNewton(evaluate, layout.toPoint(start), { maxIterations, tolerance }, isFast ? 4 : 1),
  );
  const classes = layout.toClasses(point);
  const collapsed = structure.measures.some((_, measure) => {
    const variances = classes.map((row) => residualVariance(structure, row, measure));
    return Math.min(...variances) < COLLAPSED ** 2 * Math.max(...variances);
  });
  return Number.isFinite(objective) && !collapsed ? { classes, objective, converged } : null;
}
