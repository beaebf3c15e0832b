import type { CheckPlan } from '@core/analysis/checks';
import type { GroupFit } from '@core/analysis/results';
import {
  drawFromOneClass,
  subsetInput,
  type RegressionModel,
} from '@core/families/trajectories/covariate-classes';
import { fit, type Details } from './fit';
import type { Input } from './input';
import type { Options } from './options';

/** One of each kind of start. */
const STARTS_IN_REFITS = 3;
const ITERATIONS_IN_REFITS = 30;

// The null data keep the real covariates. Skewed laboratory values fit several normal classes better
// than one, so classes must earn their place by what they add about the measurement.
export const checks: CheckPlan<Options, Input, GroupFit<unknown, Details>, RegressionModel> = {
  kind: 'model-null',
  nullDescription:
    'data with the same visits and covariates, whose measurements were simulated from one class',
  refitOptions: (options, { details }) => ({
    ...options,
    lambda: details.lambda,
    refit: false,
    holdOut: false,
    starts: Math.min(options.starts, STARTS_IN_REFITS),
    iterations: Math.min(options.iterations, ITERATIONS_IN_REFITS),
  }),
  subset: subsetInput,
  fitNull: async (input, options, context) =>
    (await fit(input, { ...options, k: [1, 1] }, context)).model,
  drawNull: drawFromOneClass,
};
