import {
  isWorthReporting,
  leadOver,
  totalGain,
  type CrossValidated,
} from '@core/models/cross-validation';
import { valuesOfK } from '@core/analysis/common-options';
import { edgeWarning } from '@core/analysis/search/warnings';
import { SAMPLES_PER_SUBTYPE, type Cohort } from './cohort';

const MOST_SUBTYPES = 5;
export const SMALLEST_SUBTYPE = 3;

/** The numbers of subtypes to try, above 1. */
export function subtypeCounts(cohort: Cohort, range: [number, number] | null): number[] {
  const supported = Math.max(2, Math.floor(cohort.ids.length / (2 * SAMPLES_PER_SUBTYPE)));
  // Any mixture of yes/no outcomes can be written as a mixture of two.
  const most = cohort.outcome.kind === 'binary' ? 2 : Math.min(MOST_SUBTYPES, supported);
  return valuesOfK(range, [2, most]).filter((k) => k > 1);
}

export function withEdgeWarning<Result extends { k: number; warnings: string[] }>(
  result: Result,
  counts: number[],
): Result {
  if (counts.length < 2 || result.k !== counts.at(-1)) return result;
  const warning = edgeWarning(['subtype', 'subtypes'], result.k, 'largest');
  return { ...result, warnings: [...result.warnings, warning] };
}

export function highestGain<Candidate extends CrossValidated>(
  candidates: Candidate[],
): Candidate | undefined {
  return candidates.toSorted((first, second) => totalGain(second) - totalGain(first))[0];
}

/** The first, in the order given, that the best does not lead by more than one standard error. */
export function simplestAdequate<Candidate extends CrossValidated>(
  candidates: Candidate[],
): Candidate | undefined {
  const best = highestGain(candidates);
  if (!best || !isWorthReporting(best)) return best;
  return candidates.find(
    (candidate) => isWorthReporting(candidate) && leadOver(best, candidate) <= 1,
  );
}

const NOTHING_FOUND =
  'No genes predicted the outcome of held-out samples, so no subtypes are reported. More samples, ' +
  'another outcome or a shorter list of relevant genes may reveal a weak signal.';

/** The best of many candidates is flattered, hence the high bar. */
const clearlyPredicts = (candidate: CrossValidated): boolean => leadOver(candidate) >= 2;

/** Why a search that tried these candidates gives no subtypes. */
export function noSubtypesWarning(tried: CrossValidated[]): string {
  const best = highestGain(tried);
  if (!best || !isWorthReporting(best) || !clearlyPredicts(best)) return NOTHING_FOUND;
  return (
    'Some genes seemed to predict the outcome, but no fit put at least ' +
    `${SMALLEST_SUBTYPE} samples in every subtype by their genes alone, so no subtypes are reported. Try fewer subtypes.`
  );
}

/** For a result with subtypes. */
export function weakSignalWarnings(candidate: CrossValidated): string[] {
  if (clearlyPredicts(candidate)) return [];
  return [
    'While the settings were tuned, these genes did not clearly predict the outcome of held-out samples. ' +
      'The subtypes may be chance: go by the held-out check.',
  ];
}
