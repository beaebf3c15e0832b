import type { CheckPlan } from '@core/analysis/checks';
import type { Context } from '@core/analysis/tasks';
import { orderByData } from '@core/data/visits';
import { hasSummaries } from '@core/models/latent-class/summary-pass';
import { basisSize } from '@core/models/splines';
import { problemOf, structureOf } from './design';
import { fitGrowthMixture, type RefitOptions } from './fit';
import { firstForm, menuOf } from './form';
import { selectInput, type Input } from './input';
import { isCountKind } from './kinds';
import { drawNull, fitNull, type NullModel } from './null-model';
import { appraise, exactFit, fitOneClass, roundingTerm } from './selection';
import type { GrowthFit } from './solution';

const REFIT_STARTS = { fast: 8, slow: 4 };

/** The classes' gain in log-likelihood over the best single class, whose form may be another. */
async function gainOfClasses(
  given: Input,
  options: RefitOptions,
  context: Context,
): Promise<number> {
  const input = selectInput(given, orderByData(given.visits));
  const { logLikelihood, model, details } = await fitGrowthMixture(input, options, context);
  const form = details.selection?.onePopulation ?? firstForm(menuOf(input, options));
  const single = fitOneClass({ input, options }, form);
  if (!single) throw exactFit(input);
  const withClasses = logLikelihood + roundingTerm(problemOf(input, model.design));
  return withClasses - appraise(form, single.problem, single.solution).logLikelihood;
}

export const checks: CheckPlan<RefitOptions, Input, GrowthFit, NullModel> = {
  kind: 'model-null',
  nullDescription:
    'data simulated from the best model of one population, which may be skewed, bounded or serially correlated',
  refitOptions(options, { model: { design }, details: { selection } }) {
    const most = REFIT_STARTS[hasSummaries(structureOf(design)) ? 'fast' : 'slow'];
    const starts = Math.min(options.starts ?? Infinity, most);
    if (!selection) return { ...options, starts, degree: basisSize(design.basis) - 1 };
    return {
      ...options,
      starts,
      settled: { form: selection.form, onePopulation: selection.onePopulation },
    };
  },
  takesAsCount: ({ visits, measurements }, name) =>
    measurements[visits.measures.indexOf(name)]?.kinds.some(isCountKind) ?? false,
  subset: selectInput,
  fitNull,
  drawNull,
  statistic: gainOfClasses,
  statisticIsGain: true,
};
