import type { CheckPlan } from '@core/analysis/checks';
import { hasSummaries } from '@core/models/latent-class/summary-pass';
import { basisSize } from '@core/models/splines';
import { structureOf } from './design';
import type { RefitOptions } from './fit';
import { selectInput, type Input } from './input';
import { isCountKind } from './kinds';
import { drawNull, fitNull, gainOfClasses, type NullModel } from './null-model';
import type { GrowthFit } from './solution';

const REFIT_STARTS = { fast: 8, slow: 4 };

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
