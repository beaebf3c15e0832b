// What the model expects at each visit, for comparison with what was measured.
import { likeliestEffects } from '@core/models/latent-class/draw';
import { expectationOf, latentMoments, loadingsOf } from '@core/models/latent-class/expected';
import type { Problem } from '@core/models/latent-class/problem';
import { hasLimits } from '@core/models/latent-class/scale';
import { positions, residualVariance } from '@core/models/latent-class/structure';
import { linkFunction } from '@core/models/latent-class/transform';
import { rowOf } from '@core/numeric/matrix';
import { dot } from '@core/numeric/vector';

/** One entry for each visit of a series, were its subject in one class. */
export interface FittedValues {
  /** The class's mean, with the visit's own covariates and exposure. */
  marginal: number[];
  /** The same with the subject's likeliest random effects. */
  own: number[];
  /** From `own`, in SDs of the noise on the scale where that is normal. Empty for other scales. */
  standardised: number[];
}

export function fittedValues(problem: Problem, row: Float64Array, measure: number): FittedValues {
  const { structure } = problem;
  const { offsets, rows, values, times, logExposures } = problem.series[measure];
  const { scale } = structure.measures[measure];
  const { shape, end } = positions(structure).measures[measure];
  const isNormal = scale.family === 'normal' && !hasLimits(scale);
  const link = isNormal ? linkFunction(scale.link, row.subarray(shape, end)) : null;
  const expected = expectationOf(structure, row, measure);
  const effects = likeliestEffects(problem, row, measure);
  const fitted: FittedValues = { marginal: [], own: [], standardised: [] };
  for (let subject = 0; subject < effects.rows; subject++) {
    for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
      const design = rowOf(rows, visit);
      const [level, variance] = latentMoments(structure, row, measure, design, times[visit]);
      const loadings = loadingsOf(structure, row, measure, design);
      const mean = level + (logExposures?.[visit] ?? 0);
      const own = mean + dot(loadings, rowOf(effects, subject));
      const serial = Math.max(0, variance - dot(loadings, loadings));
      fitted.marginal.push(expected(mean, variance));
      fitted.own.push(expected(own, serial));
      if (!link) continue;
      const noise = Math.sqrt(serial + residualVariance(structure, row, measure));
      fitted.standardised.push((link(values[visit]) - own) / noise);
    }
  }
  return fitted;
}
