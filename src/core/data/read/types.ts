import type { Dataset, FeatureMatrix, Shape } from '../dataset';
import type { Choice } from '../errors';
import type { Inputs } from '../inputs';
import type { OptionValues } from '../options';
import type { Table } from '../table';

/** A file that can be read piece by piece, so that a large one is never held whole. */
export interface ByteSource {
  name: string;
  size: number;
  /** Shorter than asked only at the end of the file. */
  read(offset: number, length: number): Uint8Array;
}

export interface ReadRequest {
  as: Shape | 'auto';
  /** Values of `readingOptions`; what is absent or null is detected. */
  choices: OptionValues;
  /** Ids from the clinical table, which can show which way round a matrix is. */
  knownSampleIds?: string[];
  /** An absurd value then stops the reading; otherwise it is only a warning. */
  forAnalysis?: boolean;
  onProgress?: (fraction: number) => void;
}

export type Reading = {
  /** A stable id, such as `csv` or `geo-series-matrix`. */
  format: string;
  /** The format in the analyst's words. */
  description: string;
  /** The value used, detected or given, of each reading option that applies to this file. */
  understood: OptionValues;
  /** Choices that only the file can supply, by option: its sheets, its kinds of intensity. */
  offers: Record<string, Choice[]>;
  warnings: string[];
} & (
  | { shape: 'matrix'; matrix: FeatureMatrix; /** Held in the same file. */ clinical: Table | null }
  | { shape: 'table'; table: Table }
);

export interface SourceWithChoices {
  source: ByteSource;
  choices: OptionValues;
}

export interface LoadRequest extends Inputs<SourceWithChoices> {
  shape: Shape;
  /** Values of `matchingOptions`. */
  matching: OptionValues;
  onProgress?: (fraction: number) => void;
}

export interface SampleMatch {
  /** The clinical column that holds the ids. */
  idColumn: string;
  matched: number;
  onlyInData: string[];
  onlyInClinical: string[];
  /** Rules that would match more samples, each a value of the `matchIds` option. */
  suggestions: (Choice & { matched: number })[];
}

export interface Loaded {
  data: Dataset;
  match: SampleMatch | null;
  /** The ids as the clinical file spells them, and those of either file that found no partner. */
  joinedIds?: string[];
  /** The column of a table by which a second table was joined to it. */
  subjectColumn?: string;
  warnings: string[];
}
