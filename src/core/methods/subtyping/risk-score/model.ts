import { groupsFromLabels, type Groups, type Prediction } from '@core/analysis/results';
import { asMatrixData, type Dataset } from '@core/data/dataset';
import type { Outcome } from '@core/data/outcome';
import {
  covariateOffsets,
  readSignature,
  type SubtypeModel,
} from '@core/families/subtyping/new-samples';
import type { OutcomeModel } from '@core/families/subtyping/outcome-model';
import { directionOf, expectedAt, geneScores, rangesOf } from '@core/models/penalised/score';
import { riskBy, type Baseline } from '@core/models/survival/baseline';
import { indices } from '@core/numeric/vector';

export interface Model extends Pick<OutcomeModel, 'codings' | 'covariates'> {
  kind: Outcome['kind'];
  genes: SubtypeModel['genes'];
  /** Per standard deviation of each gene, on the scale of the log hazard, log odds or measurement. */
  weights: number[];
  /** At the means of the genes and the covariates. */
  intercept: number;
  /** Ascending, on the gene score times `directionOf(kind)`. */
  cuts: number[];
  /** These two are for survival; `horizons` are the times by which risks are given. */
  baseline: Baseline | null;
  horizons: number[];
}

/** Groups are numbered from the lowest outcome (or shortest survival) to the highest. */
export function riskGroups({ kind, cuts }: Model, ids: string[], scores: Float64Array): Groups {
  const turned = scores.map((score) => directionOf(kind) * score);
  const labels = Array.from(rangesOf(turned, cuts), (range) => range + 1);
  return {
    ...groupsFromLabels(ids, labels, cuts.length + 1),
    areRanges: true,
    extra: { score: Array.from(scores) },
  };
}

function scoresOf(model: Model, data: Dataset, covariateColumns: string[]) {
  const warnings: string[] = [];
  const signature = readSignature(model, asMatrixData(data).matrix, warnings);
  const genes = geneScores({ rows: indices(signature.rows), weights: model.weights }, signature);
  const offsets = covariateOffsets(model, data, covariateColumns, warnings);
  const full = offsets.map((offset, sample) => model.intercept + offset + genes[sample]);
  return { genes, full, warnings };
}

const risksOf = ({ baseline }: Model, scores: number[], time: number): number[] =>
  scores.map((score) => (baseline ? riskBy(baseline, score, time) : NaN));

export function predictRisks(
  model: Model,
  data: Dataset,
  covariates: string[],
  time: number,
): number[] {
  return risksOf(model, scoresOf(model, data, covariates).full, time);
}

export function predictScore(model: Model, data: Dataset, covariates: string[]): Prediction {
  const { genes, full, warnings } = scoresOf(model, data, covariates);
  const groups = riskGroups(model, asMatrixData(data).matrix.sampleIds, genes);
  const extra = {
    predicted: full.map((score) => expectedAt(model.kind, model.baseline, score)),
    ...groups.extra,
    ...Object.fromEntries(
      model.horizons.map((time) => [`riskBy${time}`, risksOf(model, full, time)]),
    ),
  };
  return { groups: { ...groups, extra }, warnings };
}
