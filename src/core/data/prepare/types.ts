import type { OptionValue } from '../options';

export interface PreparationStep {
  /** The preparation option that asked for it. */
  option: string;
  /** What was done and to what effect, as a sentence fit for a Methods section. */
  effect: string;
}

export interface PreparationAdvice {
  /** What the values look like, as a sentence: raw counts, unlogged intensities, logged data. */
  diagnosis: string;
  suggestions: { option: string; value: OptionValue; reason: string }[];
}
