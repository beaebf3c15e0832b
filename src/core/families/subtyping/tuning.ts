import type { Random } from '@core/numeric/random';
import { indices, standardDeviation, sum } from '@core/numeric/vector';
import { valuesOfK } from '@core/analysis/common-options';
import { edgeWarning } from '@core/analysis/search/warnings';
import { SAMPLES_PER_SUBTYPE, type Cohort } from './cohort';

export const TUNING_FOLDS = 5;
const MOST_SUBTYPES = 5;
export const SMALLEST_SUBTYPE = 3;

/** For each fold, 1 for the samples that are fitted and 0 for those held out. */
export function tuningWeights({ outcome }: Cohort, random: Random): Float64Array[] {
  const { values } = outcome;
  const event = (sample: number) => (outcome.kind === 'survival' ? outcome.events[sample] : 0);
  const sorted = random
    .shuffle(indices(values.length))
    .sort((a, b) => event(a) - event(b) || values[a] - values[b]);
  const weights = indices(TUNING_FOLDS).map(() => new Float64Array(values.length).fill(1));
  // Dealing out each run of similar outcomes gives every fold its share of events.
  for (let first = 0; first < sorted.length; first += TUNING_FOLDS) {
    const folds = random.shuffle(indices(TUNING_FOLDS));
    sorted
      .slice(first, first + TUNING_FOLDS)
      .forEach((sample, at) => (weights[folds[at]][sample] = 0));
  }
  return weights;
}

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

/** What each sample's genes added to the log-likelihood of its outcome when it was held out. */
export interface CrossValidated {
  gains: Float64Array;
}

export const totalGain = ({ gains }: CrossValidated): number => sum(gains);

/** The held-out outcomes have to be e times likelier with the genes than without. */
export const isWorthReporting = (candidate: CrossValidated): boolean => totalGain(candidate) > 1;

/** The lead of one candidate over another, or over using no genes, in standard errors. */
export function leadOver(challenger: CrossValidated, holder?: CrossValidated): number {
  const differences = challenger.gains.map((gain, sample) => gain - (holder?.gains[sample] ?? 0));
  const error = standardDeviation(differences) * Math.sqrt(differences.length);
  return error > 0 ? sum(differences) / error : 0;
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
