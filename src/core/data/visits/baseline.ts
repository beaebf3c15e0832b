import { columnOf, selectRows } from '../../numeric/matrix';
import { correlation, indices, ranks } from '../../numeric/vector';
import { covariateNames } from '../covariates';
import { listed } from '../text';
import { baselineCovariates, type Visits } from './subjects';

/** With fewer subjects, two columns can share their order by chance. */
const FEWEST_TO_RESTATE = 8;

/** The same values for most subjects, or for all on another scale, such as a logarithm. */
export function restates(values: Float64Array, original: Float64Array): boolean {
  const likeness = Math.abs(correlation(ranks(values), ranks(original)));
  const same = values.filter((value, at) => value === original[at]).length;
  const isMostlySame = likeness > 0.9 && same > values.length / 2;
  return values.length >= FEWEST_TO_RESTATE && (likeness > 0.995 || isMostlySame);
}

/** The encoded covariates that restate a measurement at each subject's first visit. */
export function covariatesRepeatingBaseline(visits: Visits): number[] {
  const baseline = baselineCovariates(visits);
  if (baseline.columns === 0) return [];
  const first = selectRows(visits.values, visits.offsets.subarray(0, -1));
  const measured = indices(first.columns).map((measure) => columnOf(first, measure));
  return indices(baseline.columns).filter((column) =>
    measured.some((original) => restates(columnOf(baseline, column), original)),
  );
}

export function baselineWarnings(visits: Visits): string[] {
  const names = covariateNames(visits.codings);
  const repeating = covariatesRepeatingBaseline(visits).map((column) => `"${names[column]}"`);
  if (repeating.length === 0) return [];
  return [
    `The first visit's measurement is repeated in the covariates (${listed(repeating)}), so that visit is ` +
      'predicted from itself. This can make classes where there are none, and the verdict cannot detect it. ' +
      'Leave the covariate out, or remove the first visits from the table.',
  ];
}
