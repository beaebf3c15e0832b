import type { Fit } from '@core/analysis/results';
import type { Section } from '@core/analysis/sections';
import type { Unfitted } from '@core/analysis/set-aside';
import type { FittedPreparation } from '@core/data/prepare';
import type { BiclusterMeaning } from '@core/evidence';
import type { ResultView } from '../../host/api';
import type { AnalysisSpec } from '../../host/specs';
import type { TrainingRecord } from '../../storage/model';

/** One value of K, already put into words and figures. Group names are marks. */
export interface StoredFit {
  fit: Fit;
  finding: string;
  warnings: string[];
  sections: Section[];
  methodsParagraph: string;
  /** One for each bicluster. */
  meanings?: BiclusterMeaning[];
}

/**
 * Part of the project format. It can be shown and exported without the method's code, so a later
 * version shows exactly what the analyst saw.
 */
export interface StoredResult {
  version: string;
  /** The version of each fit's model; absent means 1. */
  modelVersion?: number;
  /** With every default written out. */
  spec: AnalysisSpec;
  methodTitle: string;
  groupNoun: string;
  references: string[];
  dataLine: string;
  dataParagraph: string;
  fitSeconds: number;
  preparation: FittedPreparation;
  /** For a fit that has seen an outcome. */
  training?: TrainingRecord;
  subjectIds: string[];
  /** Feature ids with their gene symbols, where known. */
  symbols?: [string, string][];
  /** Empty and duplicate samples, which are in no fit. */
  unfitted?: Unfitted;
  annotations: ResultView['annotations'];
  describesSubjects: boolean;
  /** The chosen fit first. */
  fits: StoredFit[];
}
