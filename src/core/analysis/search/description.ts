// What a search over K reports. It is plain data, saved with the fit.
import type { StartTally } from './starts';

export interface Criterion {
  /** Such as "BIC" or "Mean silhouette width". */
  name: string;
  better: 'lower' | 'higher';
  /** Scores that differ by less than this are a near tie. */
  closeWithin?: number;
  /** The lowest K that it can judge, below which no range can be widened. The default is 1. */
  lowest?: number;
  /** What the analyst should know when reading the scores. */
  note?: string;
  /** The titles of the trials' `figures` that are on its scale, and are drawn with it. */
  alongside?: string[];
}

/** A smaller difference in BIC is odds of less than about 3 to 1. */
export const BY_BIC: Criterion = { name: 'BIC', better: 'lower', closeWithin: 2 };

export function bicOf(logLikelihood: number, parameters: number, observations: number): number {
  return parameters * Math.log(observations) - 2 * logLikelihood;
}

/** What one value of K gave. A method extends it with the solution itself. */
export interface Trial {
  k: number;
  /** How many groups it ended with, for a method that drops those that empty. The default is `k`. */
  kept?: number;
  /** The value of the criterion, or NaN if it has none. That is saved as the worst there can be. */
  score: number;
  converged: boolean;
  /** How many members each group has; absent where an empty or tiny one is no fault. */
  sizes?: number[];
  starts?: StartTally;
  logLikelihood?: number;
  parameterCount?: number;
  /** The method's own reason to pass it over, to follow "that fit": "uses no genes". */
  flaw?: string;
  /** Further columns of the table, by title. */
  figures?: Record<string, number | string | null>;
}

export const keptBy = ({ k, kept = k }: Trial): number => kept;

export type Noun = readonly [one: string, many: string];

export const GROUPS: Noun = ['group', 'groups'];
export const CLASSES: Noun = ['class', 'classes'];

export interface SearchDescription {
  /** What K counts. */
  noun: Noun;
  criterion: Criterion;
  /** How K was read from the scores, to follow "chosen as", when not simply as the best. */
  rule?: string;
  /** Ascending. Here `flaw` is any reason that it was passed over. */
  trials: Trial[];
  /** The values of K that gave no fit. */
  failed: number[];
  chosen: number;
}
