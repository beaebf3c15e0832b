import type { CheckPlan } from '@core/analysis/checks';
import type { GroupFit } from '@core/analysis/results';
import { InputError } from '@core/data/errors';
import { selectSubjects, visitsOf } from '@core/data/visits';
import { fitMixedModel } from '@core/models/mixed/fit';
import type { MixedModel } from '@core/models/mixed/marginal';
import { subjectStatistics } from '@core/models/mixed/statistics';
import { fromRows, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { dot, indices, mean } from '@core/numeric/vector';
import type { Context } from '@core/analysis/tasks';
import { FREE_TERMS } from './basis';
import { coursesOf, problemOf } from './design';
import { fitEnrichedMixture } from './fit';
import { targetRow } from './forecast';
import type { Input } from './input';
import type { Options } from './options';

const REFIT_CHAINS = 2;
const REFIT_SWEEPS = 500;

/** One mean curve, and straight lines by which subjects depart from it, in standardised units. */
interface NullModel {
  fitted: Float64Array;
  /** visits × (1, time). */
  lines: Matrix;
  departures: MixedModel;
  response: { centre: number; scale: number };
}

/**
 * The mixture gives subjects their own level but not their own slope, so it would divide any spread
 * of slopes into clusters. The null has such a spread, and groups must do better than that.
 */
async function fitNull(input: Input, options: Options, context: Context): Promise<NullModel> {
  const { visits } = input;
  const { design, draws } = (await fitEnrichedMixture(input, { ...options, k: [1, 1] }, context))
    .model;
  const { response } = design;
  const problem = problemOf(design, coursesOf(visits));
  const coefficients = draws[0].unseen.coefficients.map((_, at) =>
    mean(draws.map(({ clusters }) => clusters[0].coefficients[at])),
  );
  const rows = visits.ids.flatMap((_, subject) =>
    visitsOf(visits, subject).map((visit) =>
      targetRow(design, problem, subject, visits.times[visit]),
    ),
  );
  const fitted = Float64Array.from(rows, (row) => dot(row, coefficients));
  const residuals = visits.values.values.map(
    (value, visit) => (value - response.centre) / response.scale - fitted[visit],
  );
  const lines = fromRows(rows.map((row) => row.subarray(0, FREE_TERMS)));
  const departures = fitMixedModel(subjectStatistics(visits.offsets, lines, residuals, FREE_TERMS));
  if (departures) return { fitted, lines, departures, response };
  throw new InputError(
    'exact-fit',
    'One curve fits the visits exactly, so there is no noise to simulate.',
  );
}

function drawNull(
  input: Input,
  { fitted, lines, departures, response }: NullModel,
  random: Random,
): Input {
  const { visits } = input;
  const deviation = Math.sqrt(departures.residualVariance);
  const values = new Float64Array(fitted.length);
  for (const subject of indices(visits.ids.length)) {
    const draws = indices(FREE_TERMS).map(() => random.normal(0, deviation));
    const line = departures.coefficients.map(
      (fixed, term) => fixed + dot(rowOf(departures.relativeFactor, term), draws),
    );
    for (const visit of visitsOf(visits, subject)) {
      const value = fitted[visit] + dot(line, rowOf(lines, visit)) + random.normal(0, deviation);
      values[visit] = response.centre + response.scale * value;
    }
  }
  return { ...input, visits: { ...visits, values: { ...visits.values, values } } };
}

/** Subjects without visits play no part in the groups, so refits go without them. */
function subset(input: Input, subjects: number[]): Input {
  return {
    ...input,
    visits: selectSubjects(input.visits, subjects),
    unmeasured: { ids: [], baseline: zeros(0, 0) },
    targetTimes: subjects.map((subject) => input.targetTimes[subject]),
    diagnosed: null,
  };
}

export const checks: CheckPlan<Options, Input, GroupFit, NullModel> = {
  kind: 'model-null',
  nullDescription:
    'data simulated from one curve, with the real visit times and covariates and normally distributed levels and slopes',
  refitOptions: (options) => ({
    ...options,
    threshold: null,
    chains: Math.min(options.chains, REFIT_CHAINS),
    sweeps: Math.min(options.sweeps, REFIT_SWEEPS),
    burnIn: 0.5,
  }),
  subset,
  fitNull,
  drawNull,
};
