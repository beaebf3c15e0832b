import type { Groups } from '@core/analysis/results';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted, formatCount } from '@core/data/text';

/** Fewer samples cannot show their own mean and spread. */
const FEWEST_TO_COMPARE = 20;
const MANY_CHANGED = 0.1;

/** None when the method refuses rescaled values, as one that takes only counts does. */
function labelsChanged({ labels }: Groups, predictRescaled: () => Groups | undefined): number {
  try {
    const rescaled = predictRescaled()?.labels ?? labels;
    return labels.filter((label, at) => label !== rescaled[at]).length;
  } catch (error) {
    if (error instanceof InputError) return 0;
    throw error;
  }
}

/**
 * A small shift in each feature adds up over a long signature, so the labels are the surer sign of
 * another scale. Even in a like cohort, rescaling moves up to about √n of n labels by chance.
 */
export function rescalingWarnings(
  data: Dataset,
  groups: Groups | undefined,
  predictRescaled: () => Groups | undefined,
): string[] {
  if (data.shape !== 'matrix' || !groups || groups.ids.length < FEWEST_TO_COMPARE) return [];
  const count = groups.ids.length;
  const changed = labelsChanged(groups, predictRescaled);
  if (changed <= Math.max(MANY_CHANGED * count, Math.sqrt(count))) return [];
  return [
    `${data.matrix.name} differs from the training data enough to matter: ${formatCount(changed)} of its ` +
      `${counted(count, 'case')} would change group if each feature were brought to its training ` +
      'mean and spread. If it comes from another platform or laboratory, rescale it. If it is a ' +
      'different mix of cases, these assignments are the ones to keep.',
  ];
}
