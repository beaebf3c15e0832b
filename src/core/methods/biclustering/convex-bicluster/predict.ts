import { gapWarnings, requireValueInEachSample } from '@core/families/matrices/gappy';
import { selectModelFeatures } from '@core/families/matrices/samples';
import { groupsFromLabels, type Prediction } from '@core/analysis/results';
import type { Dataset } from '@core/data/dataset';
import { rowOf, transpose, type Matrix } from '@core/numeric/matrix';
import { argMax, indices } from '@core/numeric/vector';
import { weigh, type WeightRule } from './weights';

export interface ConvexModel {
  featureIds: string[];
  rule: WeightRule;
  /** Features × groups: the mean denoised value, from −1 (low) to 1 (high). */
  profiles: Matrix;
}

/** Reads a profile as the chance that each cell is high, and picks the likeliest group. */
export function predict({ featureIds, rule, profiles }: ConvexModel, data: Dataset): Prediction {
  const matrix = selectModelFeatures(data, featureIds);
  const gaps = requireValueInEachSample(matrix);
  const weights = transpose(weigh(matrix, rule));
  const byGroup = transpose(profiles);
  const labels = indices(weights.rows).map((sample) => {
    const leanings = rowOf(weights, sample).map((weight) => Math.tanh(weight / 2));
    const logLikelihoods = indices(byGroup.rows).map((group) =>
      rowOf(byGroup, group).reduce(
        (total, level, at) => total + Math.log1p(level * leanings[at]),
        0,
      ),
    );
    return byGroup.rows > 0 ? argMax(logLikelihoods) + 1 : 0;
  });
  return {
    groups: groupsFromLabels(matrix.sampleIds, labels, byGroup.rows),
    warnings: gapWarnings(gaps),
  };
}
