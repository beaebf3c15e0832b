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
  /** The same with the subject's likeliest random effects, and the drift that their earlier visits foretell. */
  own: number[];
  /** From `own`, in its own SDs, on the scale where it is normal. Empty for other scales. */
  standardised: number[];
}

export function fittedValues(problem: Problem, row: Float64Array, measure: number): FittedValues {
  const { structure } = problem;
  const { offsets, rows, values, times, logExposures } = problem.series[measure];
  const { scale, serial } = structure.measures[measure];
  const at = positions(structure).measures[measure];
  const isNormal = scale.family === 'normal' && !hasLimits(scale);
  const link = isNormal ? linkFunction(scale.link, row.subarray(at.shape, at.end)) : null;
  const expected = expectationOf(structure, row, measure);
  const effects = likeliestEffects(problem, row, measure);
  const fitted: FittedValues = { marginal: [], own: [], standardised: [] };
  const noise = residualVariance(structure, row, measure);
  const drifting = serial === 'none' ? 0 : row[at.serial] ** 2;
  for (let subject = 0; subject < effects.rows; subject++) {
    // A Kalman filter's mean and variance of the serial process.
    let [drift, doubt, before] = [0, serial === 'autoregressive' ? drifting : 0, 0];
    for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
      const gap = times[visit] - before;
      const kept = serial === 'autoregressive' ? Math.exp(-Math.exp(row[at.serial + 1]) * gap) : 1;
      drift *= kept;
      doubt = kept ** 2 * doubt + drifting * (serial === 'brownian' ? gap : 1 - kept ** 2);
      before = times[visit];
      const design = rowOf(rows, visit);
      const [level, variance] = latentMoments(structure, row, measure, design, times[visit]);
      const loadings = loadingsOf(structure, row, measure, design);
      const mean = level + (logExposures?.[visit] ?? 0);
      const own = mean + dot(loadings, rowOf(effects, subject)) + drift;
      fitted.marginal.push(expected(mean, variance));
      fitted.own.push(expected(own, doubt));
      if (!link) continue;
      const surprise = link(values[visit]) - own;
      fitted.standardised.push(surprise / Math.sqrt(doubt + noise));
      drift += (surprise * doubt) / (doubt + noise);
      doubt *= noise / (doubt + noise);
    }
  }
  return fitted;
}
