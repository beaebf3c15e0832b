import type { ScoreData } from '../../models/penalised/regression';
import {
  directionOf,
  fullScores,
  geneScores,
  placeCuts,
  rangesOf,
  usualRanges,
} from '../../models/penalised/score';
import { shortScores, tuneScore } from '../../models/penalised/tuning';
import type { Random } from '../../numeric/random';
import type { Split } from './gene-scores';

/** A fold's standardised data. The held-out patients come without their outcome. */
export interface FoldData {
  train: ScoreData;
  test: Omit<ScoreData, 'outcome'>;
}

const turned = ({ train }: FoldData, scores: Float64Array) =>
  scores.map((score) => directionOf(train.outcome.kind) * score);

/** Tuned and cut in the training patients. Larger is higher, likelier or longer; groups count from 0. */
export function foldRiskScore(
  data: FoldData,
  random: Random,
): { score: Float64Array; predicted: Float64Array; groups: Split<Float64Array> } {
  const tuned = tuneScore(data.train, { lambda: null, mixing: null, genes: null }, random);
  const [train, test] = [data.train, data.test].map(({ genes }) =>
    turned(data, geneScores(tuned.coefficients, genes)),
  );
  const cuts = placeCuts(train, turned(data, tuned.heldOut), usualRanges(train.length)) ?? [];
  return {
    score: test,
    predicted: turned(data, fullScores(tuned.coefficients, data.test)),
    groups: { train: rangesOf(train, cuts), test: rangesOf(test, cuts) },
  };
}

/** The held-out patients' predictions by a lasso of each size. */
export function foldShortScores(data: FoldData, sizes: number[]): Float64Array[] {
  return shortScores(data.train, sizes).map((own) => turned(data, fullScores(own, data.test)));
}
