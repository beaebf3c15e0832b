import type { Outcome } from '../data/outcome';
import type { Random } from '../numeric/random';
import { indices, standardDeviation, sum } from '../numeric/vector';

export const TUNING_FOLDS = 5;

/** For each fold, 1 for the samples that are fitted and 0 for those held out. */
export function tuningWeights({ outcome }: { outcome: Outcome }, random: Random): Float64Array[] {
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

/** What the genes added to the log-likelihood of each held-out sample, or fold. */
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
