import type { Dataset } from '../dataset';
import { isEmpty, valuesInUse } from '../option-values';
import type { OptionValues } from '../options';
import { resolveOptions } from '../resolve-options';
import { rowMoments, standardiseRows } from './moments';
import { preparationOptions, type PreparationSettings } from './options';
import { Draft, NOTHING_FITTED, STEPS } from './steps';
import type { FittedPreparation, PreparationStep } from './types';

export { applyPreparation } from './apply';
export { suggestPreparation } from './suggest';
export { UNPROTECTED } from './options';
export { preparationOptions, type FittedPreparation };

export interface Prepared {
  data: Dataset;
  fitted: FittedPreparation;
  steps: PreparationStep[];
  warnings: string[];
}

function passThrough(data: Dataset, settings: PreparationSettings): Prepared {
  const asked = Object.values(valuesInUse(preparationOptions, settings)).some(
    (value) => !isEmpty(value),
  );
  const none = new Float64Array(0);
  const fitted = {
    ...NOTHING_FITTED,
    featureIds: [],
    means: none,
    spreads: none,
    allowsGaps: true,
    scale: false,
  };
  const warnings = asked
    ? ['Preparation steps apply to a matrix, so the table was used as it is.']
    : [];
  return { data, fitted, steps: [], warnings };
}

/** `outcomes` names the clinical columns whose confounding with the batch matters most. */
export function prepare(
  data: Dataset,
  given: OptionValues,
  outcomes: readonly string[] = [],
): Prepared {
  const settings = resolveOptions(preparationOptions, given);
  if (data.shape === 'table') return passThrough(data, settings);
  const draft = new Draft(data, outcomes);
  const steps: PreparationStep[] = [];
  for (const [option, step] of Object.entries(STEPS)) {
    const effect = step(draft, settings);
    if (effect !== null) steps.push({ option, effect });
  }
  const { featureIds, values } = draft.data.matrix;
  const { means, spreads, gaps } = rowMoments(values);
  const { scale } = settings;
  if (scale) {
    standardiseRows(draft.writable().values, means, spreads);
    steps.push({
      option: 'scale',
      effect: 'Standardised each feature to a mean of 0 and a standard deviation of 1.',
    });
  }
  const allowsGaps = gaps.some((count) => count > 0);
  const fitted = { ...draft.fitted, featureIds, means, spreads, allowsGaps, scale };
  return { data: draft.data, fitted, steps, warnings: draft.warnings };
}
