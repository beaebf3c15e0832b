import type { OptionSpecs } from '@core/data/options';
import { filterSpecs } from '../options/values';
import { catalogue } from '../state/store';

/** The questions of the outcome analysis that suit a result. */
export function comparisonSpecs(has: {
  courses?: boolean;
  groups: boolean;
  biclusters: boolean;
}): OptionSpecs {
  const { comparisonOptions, unitOptions } = catalogue.value;
  return filterSpecs(comparisonOptions, (_, name) => {
    if (name === 'landmark' || name in unitOptions) return has.courses === true;
    if (name === 'referenceGroup') return has.groups;
    return name !== 'bicluster' || has.biclusters;
  });
}
