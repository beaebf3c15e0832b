import type { Matrix } from '../../numeric/matrix';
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

/** What TMM needs to put a new sample on the scale of the training samples. */
export interface FittedCpm {
  /** The counts of the reference sample, one per feature of the basis. */
  reference: Float64Array;
  /** The geometric mean of the training samples' factors, which every factor is divided by. */
  meanFactor: number;
  meanLibrarySize: number;
}

export interface FittedLog {
  floor: number | null;
  offset: number;
}

export interface FittedBatches {
  column: string;
  levels: string[];
  /** Features × levels: what is subtracted. */
  shifts: Matrix;
  /**
   * ComBat then divides the distance from a centre by a scale. The centre is that of the batch's
   * training samples, so that a new sample needs no protected value.
   */
  stretch?: { centres: Matrix; scales: Matrix };
}

export interface BatchCorrection extends Pick<FittedBatches, 'shifts' | 'stretch'> {
  /** The number of features that had to be left as they were. */
  uncorrected: number;
}

/** Plain data, saved with a model. Arrays have one entry per feature of `featureIds`. */
export interface FittedPreparation {
  featureIds: string[];
  /** The features over which each sample was normalised, when it was. */
  basis: string[] | null;
  cpm: FittedCpm | null;
  log: FittedLog | null;
  /** The common distribution, in ascending order. */
  quantiles: Float64Array | null;
  batches: FittedBatches | null;
  medians: Float64Array | null;
  neighbours: number[][] | null;
  /** The model was fitted to data with gaps, so new data may keep its own. */
  allowsGaps: boolean;
  /** After every step but scaling. */
  means: Float64Array;
  spreads: Float64Array;
  scale: boolean;
}
