import type { Random } from '../numeric/random';
import { indices } from '../numeric/vector';

export const FOLDS = 5;

/** Each sample's fold, from 0. Samples of one patient share a fold. */
export function splitIntoFolds(patients: readonly string[], random: Random): number[] {
  const shuffled = random.shuffle([...new Set(patients)]);
  const foldOf = new Map(shuffled.map((patient, at) => [patient, at % FOLDS]));
  return patients.map((patient) => foldOf.get(patient) ?? 0);
}

export function indicesOutside(folds: readonly number[], fold: number): number[] {
  return indices(folds.length).filter((at) => folds[at] !== fold);
}
