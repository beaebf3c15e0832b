import { bicOf } from '@core/analysis/search/description';
import { defineTask, type Context } from '@core/analysis/tasks';
import { rowOf, selectRows, type Matrix } from '@core/numeric/matrix';
import { dot, indices, median, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { fitByEm, type EmFit } from './em';
import { stackRows } from './factorisation';
import { featureMembers } from './feature-members';
import type { FabiaOptions } from './options';
import { packageUnit } from './penalty';
import type { FactorPrior } from './posterior';
import { refine, type Refinement } from './refine';
import { standardise, type Scaling } from './standardise';
import { drawStart } from './start';

export interface ScaledMatrix {
  values: Matrix;
  byMedian: Scaling;
  byMean: Scaling;
  options: FabiaOptions;
}

export interface Setting {
  key: string;
  terms: number;
  /** Null for FABIAS. */
  alpha: number | null;
}

/** All that scoring a sample needs. */
export interface FactorModel extends Scaling {
  /** terms × features. */
  loadings: Matrix;
  noise: Float64Array;
  factorPrior: FactorPrior;
}

export interface Attempt {
  setting: Setting;
  model: FactorModel;
  /** After refinement: whether each feature is a member (terms × features), and each term noise. */
  judged: { membership: boolean[][]; isNoise: boolean[] } | null;
  /** Larger is better: the log evidence, or for the plain algorithm −BIC/2. */
  objective: number;
  converged: boolean;
}

/** Relative changes in the objective. The refinement moves the fit anyway, so its start is rough. */
const TOLERANCES = { plain: 1e-5, beforeRefining: 5e-4, refining: 5e-5 };

function plainAttempt(setting: Setting, fit: EmFit, scaling: Scaling): Attempt {
  const { loadings, noise, factors, converged } = fit;
  const used = indices(loadings.rows).filter((term) => rowOf(loadings, term).some(Boolean));
  const tightness = Float64Array.from(used, (term) => fit.factorPrior.tightness[term]);
  const parameters = sum(loadings.values.map((loading) => (loading === 0 ? 0 : 1)));
  return {
    setting,
    model: {
      ...scaling,
      loadings: selectRows(loadings, used),
      noise,
      factorPrior: { ...fit.factorPrior, tightness },
    },
    judged: null,
    objective: -bicOf(fit.bound, parameters, factors.columns) / 2,
    converged,
  };
}

/** Moves each factor's median into the features' centres, and gives it unit second moment. */
function refinedAttempt(setting: Setting, fit: Refinement, scaling: Scaling): Attempt {
  const { terms, sharpness } = fit;
  const centres = scaling.centres.slice();
  const loadings = terms.map(({ loadings: { means }, factors }) => {
    const baseline = median(factors.means);
    for (let at = 0; at < centres.length; at++) {
      centres[at] += (scaling.scales[at] * baseline * means[at]) / sharpness[at];
    }
    const shifts = factors.means.map((value) => value - baseline);
    const size = Math.sqrt(dot(shifts, shifts) / shifts.length);
    return means.map((loading, at) => (size * loading) / sharpness[at]);
  });

  return {
    setting,
    model: {
      centres,
      scales: scaling.scales,
      loadings: stackRows(loadings, centres.length),
      noise: sharpness.map((value) => 1 / value ** 2),
      factorPrior: { exponent: 0.5, tightness: new Float64Array(terms.length).fill(1) },
    },
    judged: {
      membership: terms.map((term) => featureMembers(term.loadings.estimates, term.loadings.error)),
      isNoise: fit.isNoise,
    },
    objective: fit.evidence,
    converged: fit.converged,
  };
}

function runAttempt(problem: ScaledMatrix, setting: Setting, context: Context): Attempt {
  const { values, byMedian, byMean, options } = problem;
  const refining = options.algorithm === 'refined';
  const until = (relativeTolerance: number) => ({
    maxIterations: options.iterations,
    relativeTolerance,
  });
  return withWorkspace((space) => {
    const data = standardise(values, byMedian, space.matrix(values.rows, values.columns));
    const start = drawStart(data, setting.terms, context.random);
    context.progress(0.15);
    const rate = setting.alpha === null ? null : setting.alpha * packageUnit(byMedian.scales);
    const priors = { ...options, rate };
    const relativeTolerance = refining ? TOLERANCES.beforeRefining : TOLERANCES.plain;
    const fit = fitByEm(data, start, priors, until(relativeTolerance));
    if (!refining) return plainAttempt(setting, fit, byMedian);
    context.progress(0.4);
    const refined = refine(standardise(values, byMean, data), fit, until(TOLERANCES.refining));
    return refinedAttempt(setting, refined, byMean);
  });
}

/** One start at one number of terms and one penalty. */
export const attemptTask = defineTask('fabia-attempt', runAttempt);
