import type { CheckPlan } from '@core/analysis/checks';
import type { GroupFit } from '@core/analysis/results';
import { selectSubjects, visitsOf } from '@core/data/visits';
import { basisSize } from '@core/models/splines';
import { rowOf } from '@core/numeric/matrix';
import { whitenRows } from '@core/numeric/orthonormal-design';
import type { Random } from '@core/numeric/random';
import { dot, indices } from '@core/numeric/vector';
import { candidateCurves } from './degree';
import { outcomeRows, type GrowthModel } from './design';
import type { Input } from './input';
import type { Options } from './options';

const REFIT_STARTS = 8;

function fitNull(input: Input, options: Options) {
  const [{ design, single }] = candidateCurves(input, options);
  return { design, single };
}

/** New measurements from the one-class model, for the same subjects, times and covariates. */
function drawNull(
  input: Input,
  { design, single }: ReturnType<typeof fitNull>,
  random: Random,
): Input {
  const { visits } = input;
  const { coefficients, relativeFactor } = single;
  const deviation = Math.sqrt(single.residualVariance);
  const rows = whitenRows(
    design.outcomeWhitening,
    outcomeRows(visits, design.basis, design.outcomeColumns),
  );
  const values = new Float64Array(rows.rows);
  for (const subject of indices(visits.ids.length)) {
    const draws = indices(relativeFactor.rows).map(() => random.normal(0, deviation));
    const effects = draws.map((_, effect) => dot(rowOf(relativeFactor, effect), draws));
    for (const visit of visitsOf(visits, subject)) {
      const row = rowOf(rows, visit);
      const working = dot(coefficients, row) + dot(effects, row) + random.normal(0, deviation);
      values[visit] = design.response.centre + design.response.scale * working;
    }
  }
  return { ...input, visits: { ...visits, values: { ...visits.values, values } } };
}

export const checks: CheckPlan<
  Options,
  Input,
  GroupFit<GrowthModel>,
  ReturnType<typeof fitNull>
> = {
  kind: 'model-null',
  nullDescription:
    'data simulated from one class with normally distributed differences between subjects',
  refitOptions: (options, fit) => ({
    ...options,
    degree: basisSize(fit.model.design.basis) - 1,
    starts: Math.min(options.starts ?? Infinity, REFIT_STARTS),
  }),
  subset: (input, subjects) => ({ ...input, visits: selectSubjects(input.visits, subjects) }),
  fitNull: async (input, options) => fitNull(input, options),
  drawNull,
};
